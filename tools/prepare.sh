#!/usr/bin/env bash
# Installs the Debian packages that a build needs, and any others given, if they are missing.
# Then configures the default preset.
set -euo pipefail
cd "$(dirname "$0")/.."
packages=(g++ cmake ninja-build pkg-config libpcl-dev libhwy-dev libboost-iostreams-dev
  libboost-program-options-dev robin-map-dev libgtest-dev libgmock-dev libbenchmark-dev
  gnuplot-nox "$@")

if command -v dpkg-query > /dev/null; then
  missing=()
  for package in "${packages[@]}"; do
    status=$(dpkg-query -W -f '${db:Status-Status}\n' "$package" 2> /dev/null || true)
    grep -qx installed <<< "$status" || missing+=("$package")
  done
  if ((${#missing[@]})); then
    echo "Installing missing Debian packages: ${missing[*]}"
    apt=(env DEBIAN_FRONTEND=noninteractive apt-get -qq)
    ((EUID == 0)) || apt=(sudo "${apt[@]}")
    "${apt[@]}" update
    "${apt[@]}" install -y --no-install-recommends "${missing[@]}" > /dev/null
  fi
else
  echo "This is not Debian, so nothing is installed. The build needs: ${packages[*]}"
fi

cmake --preset default --log-level=WARNING > /dev/null
