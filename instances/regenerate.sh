#!/usr/bin/env bash
# Writes each instance of suite.tsv again from its `generate` column. SDG names the binary.
set -euo pipefail
folder=$(dirname "$0")
tail -n +2 "$folder/suite.tsv" | while IFS=$'\t' read -r file _max _length _level _basis generate; do
    [ "$generate" = - ] && continue
    read -ra arguments <<<"$generate"
    "${SDG:-sdg}" generate "${arguments[@]}" -o "$folder/$file"
done
