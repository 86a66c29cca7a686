#!/usr/bin/env bash
# Shows that the chaos tests can fail. It puts one bug at a time into a copy of the checkout, and
# fails unless the test does.
set -euo pipefail
if (($# < 1)) || [[ $1 != memory && $1 != cluster ]]; then
  echo "Usage: scripts/break-chaos.sh memory|cluster [projection|fingerprint|patch|swap]..." >&2
  exit 2
fi
cd "$(dirname "${BASH_SOURCE[0]}")/.."

where=$1
bugs=("${@:2}")
if [[ $where == memory ]]; then
  # Conversions need a real NameNode.
  ((${#bugs[@]})) || bugs=(projection fingerprint patch)
  test=(test -pl hadoop-ec-tools -Dtest=MemoryChaosTest)
else
  ((${#bugs[@]})) || bugs=(projection fingerprint patch swap)
  test=(verify -pl test-cluster -Dtest=None -Dit.test=ChaosIT -Dtest.excludedTags=None "-Dchaos.faults=${CHAOS_FAULTS:-200}")
fi
copy=$(mktemp -d)
trap 'rm -rf "$copy"' EXIT
git ls-files -z | tar -c --null -T - | tar -x -C "$copy"

# replace CLASS OLD NEW
replace() {
  local text
  file=$(git ls-files "*/src/main/*/$1.java")
  text=$(<"$file")
  [[ $text == *"$2"* ]] || {
    echo "$file no longer has: $2" >&2
    exit 3
  }
  printf '%s\n' "${text/"$2"/"$3"}" >"$copy/$file"
}

for bug in "${bugs[@]}"; do
  case $bug in
    # A wrong bit after the check. One before it would only cost the saving.
    projection) replace Projection 'Screen.proves(window, lost, seed, answers);' 'Screen.proves(window, lost, seed, answers); strip.bytes()[7] ^= 1;' ;;
    # The fingerprints always agree, and their answers name no bad sector.
    fingerprint) replace Screen 'if (!passesChecksums || prints.spare() < spareNeeded) {' 'bad.clear(); if (prints.spare() >= spareNeeded) { return true; } else if (!passesChecksums) {' ;;
    # The bytes of the window's first units, wherever the patch goes.
    patch) replace Patcher 'ByteBuffer.wrap(strip.bytes(), first * UNIT, length)' 'ByteBuffer.wrap(strip.bytes(), 0, length)' ;;
    # The copy takes the place of a file that has changed since.
    swap) replace Converter 'if (!now.isStill(earlier)) {' 'if (now == null) {' ;;
    *) exit 2 ;;
  esac
  (cd "$copy" && mvn -B -ntp -q -am "${test[@]}" -Dsurefire.failIfNoSpecifiedTests=false \
    -Dfailsafe.failIfNoSpecifiedTests=false) >"$copy/log" 2>&1 || true
  if ! grep -qE 'Chaos(Test|IT)\..*<<< (FAILURE|ERROR)' "$copy/log"; then
    tail -n 30 "$copy/log"
    echo "The broken $bug was NOT caught." >&2
    exit 1
  fi
  echo "The broken $bug was caught:"
  grep -m 1 -A 3 -E '(Assertion|MultipleFailures)[A-Za-z]*Error: *[^ -]|^\[[a-z]' "$copy/log" | cut -c 1-300 || true
  cp "$file" "$copy/$file"
done
