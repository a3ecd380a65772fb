#!/usr/bin/env bash
# Checks that each folder of tools includes only from those before it. Usage: layers.sh TOOLS_DIR
set -euo pipefail
cd "$1"
layers=(cli formats recordings sequence sampling registration evaluation simulation trials programs)
status=0
for ((i = 0; i < ${#layers[@]}; ++i)); do
  test -d "${layers[i]}"
  for later in "${layers[@]:i+1}"; do
    if grep -rn "#include \"$later/" "${layers[i]}"; then status=1; fi
  done
done
exit $status
