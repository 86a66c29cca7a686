#!/usr/bin/env bash
# Fails if the checkout breaks the public API of a git revision.
set -euo pipefail
if (($# != 1)); then
  echo "Usage: scripts/compare-api.sh REVISION" >&2
  exit 2
fi
cd "$(dirname "${BASH_SOURCE[0]}")/.."
# shellcheck source=scripts/checks.sh
source scripts/checks.sh

old=$(mktemp -d)
trap 'rm -rf "$old"' EXIT
build_revision "$1" "$old"
mvn -B -ntp -q -Dmaven.test.skip -pl test-cluster -am package
# The revision may have another version in the name of this jar.
cp "$old"/test-cluster/target/test-cluster-*.jar "$old/test-cluster.jar"

mvn -B -ntp -q -N japicmp:cmp -Dapi.old="$old"
echo "Nothing in the API of $1 is broken. The changes are in target/japicmp."
