#!/usr/bin/env bash
# Runs one sdg command as N processes on loopback, and prints rank 0's result.
#   scripts/local-cluster.sh 3 explore big.rlg --threads 1 --memory-limit 2G
# SDG names the binary, and SDG_FIRST_PORT the first of N ports.
set -euo pipefail
[[ $# -ge 3 && $1 =~ ^[1-9][0-9]*$ ]] || { echo "usage: $0 N COMMAND FILE [OPTION...]" >&2; exit 2; }
processes=$1
shift

hosts=$(mktemp)
trap 'rm -f "$hosts"' EXIT
for ((rank = 0; rank < processes; rank++)); do
    echo "127.0.0.1:$((${SDG_FIRST_PORT:-2101} + rank))"
done >"$hosts"

"${SDG:-sdg}" "$@" --cluster "$hosts" --rank 0 &
leader=$!
for ((rank = 1; rank < processes; rank++)); do
    "${SDG:-sdg}" "$@" --cluster "$hosts" --rank "$rank" >/dev/null 2> >(grep '^error' >&2) &
done

# A signal ends `wait` early, while the processes are still saving.
trap 'kill $(jobs -p) 2>/dev/null' INT TERM
while status=0; wait "$leader" || status=$?; kill -0 "$leader" 2>/dev/null; do :; done
wait
exit "$status"
