#!/usr/bin/env bash
# Checks that each folder includes only from those before it. Usage: layers.sh PARENT FOLDER...
set -euo pipefail
cd "$1"
layers=("${@:2}")
diff <(printf '%s/\n' "${layers[@]}" | sort) <(printf '%s\n' */ | sort)
status=0
for ((i = 0; i < ${#layers[@]}; ++i)); do
  for later in "${layers[@]:i+1}"; do
    if grep -rn "#include \"$later/" "${layers[i]}"; then status=1; fi
  done
done
exit $status
