# shellcheck shell=bash
# Sourced by .ci/run and .ci/long: goes to the checkout, and installs what is missing.
cd "$(dirname "${BASH_SOURCE[0]}")/.." || exit

step() {
  printf '\n== %s (at %d s)\n' "$1" "$SECONDS"
}

# install PACKAGE...
install() {
  step "Installing $*"
  apt-get update -qq
  DEBIAN_FRONTEND=noninteractive apt-get install -y -qq "$@"
}

missing=()
command -v javac >/dev/null || missing+=(openjdk-17-jdk-headless)
command -v mvn >/dev/null || missing+=(maven)
command -v ps >/dev/null || missing+=(procps)
command -v shellcheck >/dev/null || missing+=(shellcheck)
command -v cc >/dev/null && [[ -f /usr/include/string.h ]] || missing+=(gcc libc6-dev)
command -v clang-format-14 >/dev/null || missing+=(clang-format-14)
if ((${#missing[@]})); then
  install "${missing[@]}"
fi

# java_of VERSION: prints the path of that JDK's java. It takes conda-forge's if the machine has none.
java_of() {
  local prefix=${XDG_CACHE_HOME:-$HOME/.cache}/hadoop-ec/jdk-$1 java
  for java in /usr/lib/jvm/*-"$1"-*/bin/java "$prefix/bin/java"; do
    if [[ -x $java ]]; then
      echo "$java"
      return
    fi
  done
  if ! micromamba create -q -y -p "$prefix" -c conda-forge "openjdk=$1" >&2; then
    echo "The tests need JDK $1. Install it under /usr/lib/jvm, or install micromamba." >&2
    return 1
  fi
  echo "$prefix/bin/java"
}

# on_hadoop VERSION ROUTER_VERSION MAVEN_ARGUMENTS...: runs tests that are already built.
on_hadoop() {
  mvn -B -ntp -f test-cluster/other-hadoop.xml verify "-Dhadoop.version=$1" "-Drouter.version=$2" "${@:3}"
}

# coder_tests JAVA KERNEL FLAGS [MAVEN_ARGUMENT...]: each coder test class fails unless KERNEL did all its
# coding. The enumerations of losses are left out: they test the solver, which no kernel changes.
coder_tests() {
  step "Coder tests on the $2 kernel: $1 $3"
  mvn -B -ntp test -pl hadoop-ec-dist -am -Djvm="$1" -Dtest.kernel="$2" -Dtest.jvm.flags="$3" \
    -Dsurefire.failIfNoSpecifiedTests=false "${@:4}" \
    -Dtest='**/kernel/*Test,**/dist/*Test,*CorpusTest,!EveryLossTest,!ShapeRangeTest,!SectorCoverageTest,!ArchitectureTest'
}

# shellcheck disable=SC2034 # The scripts that source this use them.
vector="--add-modules=jdk.incubator.vector -Dhadoop.ec.kernel=vector"
# shellcheck disable=SC2034
java=$(command -v "${JAVA_HOME:+$JAVA_HOME/bin/}java")
