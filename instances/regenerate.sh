#!/usr/bin/env bash
# Writes each instance of suite.tsv again from its `generate` column. SDG names the binary.
set -euo pipefail
sdg=$(realpath "$(command -v "${SDG:-sdg}")")
cd "$(dirname "$0")"
tail -n +2 suite.tsv | while IFS=$'\t' read -r file _max _length _level _basis generate; do
    [ "$generate" = - ] && continue
    read -ra arguments <<<"$generate"
    "$sdg" generate "${arguments[@]}" -o "$file"
done
