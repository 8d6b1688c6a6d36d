#!/usr/bin/env bash
# Times whole runs on two cores, beside two separate processes that each do the same on one.
set -euf -o pipefail
qref=$(realpath "${1:-target/release/qref}")
cd "$(mktemp -d)"
trap 'rm -rf "$PWD"' EXIT

seconds() {
  for _ in 1 2 3 4 5; do
    local start=$EPOCHREALTIME
    "$@" >/dev/null 2>&1
    echo "$start $EPOCHREALTIME"
  done | awk '{ t = $2 - $1; if (!least || t < least) least = t } END { print least }'
}
shared() { "$qref" "${@/FILE/a.csv}" --jobs 2; }
apart() {
  "$qref" "${@/FILE/b.csv}" --jobs 1 &
  "$qref" "${@/FILE/c.csv}" --jobs 1
  wait
}
compare() {
  awk -v shared="$(seconds shared "$@")" -v apart="$(seconds apart "$@")" -v job="$*" \
    'BEGIN { printf "%.2f s, %3.0f%% of two processes: %s\n", shared, 100 * apart / 2 / shared, job }'
}

compare table erlang-b load=10..5000:10 servers=1..2000 --only blocking --out FILE
compare table erlang-b servers=1..1000 blocking=0.001..0.017:0.001 --for load --out FILE
compare audit erlang-b servers=1..500 load=1..100 --self
