#!/usr/bin/env bash
# Prints the processor time and the peak memory of whole runs of the binary. Needs GNU time.
set -euf -o pipefail
qref=${1:-target/release/qref}
peak() { /usr/bin/time -f '%U %S %M' "$qref" "$@" 2>&1 >/dev/null | awk '{ printf "%5.2f s %4.0f MB", $1 + $2, $3 / 1000 }'; }

while read -r size line; do
  # shellcheck disable=SC2086 # The query is meant to split into words.
  echo "$(peak eval ${line//N/$size}) $(peak eval ${line//N/${size}0})  ${line%% *} at $size and ${size}0"
done < "$(dirname "$0")/models.txt"
echo "$(peak eval group-loss servers=60 rate=10 'sizes=geometric(r=1/2)' --method printed)  6.6 million states enumerated"
echo "$(peak table erlang-b servers=1..10000 load=10..10000:10 --only blocking)  a table of 10 million rows"
