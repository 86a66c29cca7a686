# shellcheck shell=bash
# Sourced by the scripts that check the checkout, from its root.

# shellcheck disable=SC2034 # The scripts that source this use it.
released=d37b04b

# build_revision REVISION DIRECTORY: builds that revision's jar and test cluster there.
build_revision() {
  local commit
  commit=$(git rev-parse --verify --end-of-options "$1^{commit}")
  mkdir -p "$2"
  git archive "$commit" | tar -x -C "$2"
  (cd "$2" && mvn -B -ntp -q -Dmaven.test.skip -pl test-cluster -am package)
}

# says STATUS TEXT COMMAND...
says() {
  local status=0 output
  echo "\$ ${*:3}"
  output=$("${@:3}" 2>&1) || status=$?
  echo "$output"
  [[ $status == "$1" && $output == *"$2"* ]] || {
    echo "Expected status $1 and \"$2\", but the status was $status." >&2
    exit 1
  }
}
