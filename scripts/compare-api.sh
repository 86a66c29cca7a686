#!/usr/bin/env bash
# Fails if the checkout breaks the public API of a git revision.
set -euo pipefail
if (($# != 1)); then
  echo "Usage: scripts/compare-api.sh REVISION" >&2
  exit 2
fi
cd "$(dirname "${BASH_SOURCE[0]}")/.."

commit=$(git rev-parse --verify --end-of-options "$1^{commit}")
old=$(mktemp -d)
trap 'rm -rf "$old"' EXIT
git archive "$commit" | tar -x -C "$old"

for tree in "$old" .; do
  (cd "$tree" && mvn -B -ntp -q -Dmaven.test.skip -pl test-cluster -am package)
done
# The revision may have another version in the name of this jar.
cp "$old"/test-cluster/target/test-cluster-*.jar "$old/test-cluster.jar"

mvn -B -ntp -q -N japicmp:cmp -Dapi.old="$old"
echo "Nothing in the API of $1 is broken. The changes are in target/japicmp."
