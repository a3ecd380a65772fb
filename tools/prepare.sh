#!/usr/bin/env bash
# Installs the Debian or Ubuntu packages that a build needs, and any others given, if they are
# missing. Then configures build/default, as the preset of that name does in a CMake that has them.
set -euo pipefail
cd "$(dirname "$0")/.."
needed=(g++ cmake ninja-build pkg-config libpcl-dev libboost-program-options-dev)
optional=(robin-map-dev libgtest-dev libgmock-dev libbenchmark-dev libnanoflann-dev gnuplot-nox
  libsqlite3-dev libzstd-dev liblz4-dev libbz2-dev "$@")

installed() { dpkg-query -W -f '${db:Status-Status}\n' "$1" 2> /dev/null | grep -qx installed; }

# Turns apt's status lines into a line for every tenth of the download and of the installation.
show_progress() {
  local kind percent step last=
  while IFS=: read -r kind _ percent _; do
    [[ $kind == dlstatus || $kind == pmstatus ]] || continue
    percent=${percent%%[.,]*}
    [[ $percent =~ ^[0-9]+$ ]] || continue
    step="$([[ $kind == dlstatus ]] && echo downloading || echo installing): $((percent / 10 * 10)) %"
    [[ $step == "$last" ]] || echo "  $step"
    last=$step
  done
}

install_missing() {
  local package missing=() apt=(env DEBIAN_FRONTEND=noninteractive apt-get -qq)
  for package in "${needed[@]}" "${optional[@]}"; do
    installed "$package" || missing+=("$package")
  done
  ((${#missing[@]})) || return 0
  ((EUID == 0)) || apt=(sudo "${apt[@]}")
  echo "Looking up missing packages: ${missing[*]}"
  "${apt[@]}" update || echo "note: the package lists could not be updated"

  local offered=()
  for package in "${missing[@]}"; do
    if [[ " ${needed[*]} " == *" $package "* ]] ||
      [[ $(LC_ALL=C apt-cache policy "$package") == *Candidate:\ [0-9]* ]]; then
      offered+=("$package")
    else
      echo "note: this system has no $package, so what needs it is left out"
    fi
  done
  ((${#offered[@]})) || return 0
  if ! "${apt[@]}" install -y --no-install-recommends -o APT::Status-Fd=1 "${offered[@]}" |
    show_progress; then
    for package in "${needed[@]}"; do
      installed "$package" || { echo "The build needs $package." >&2 && exit 1; }
    done
    echo "note: some optional packages could not be installed, so what needs them is left out"
  fi
}

if command -v dpkg-query > /dev/null; then
  install_missing
else
  echo "This is not Debian, so nothing is installed. The build needs: ${needed[*]}"
fi

echo "Configuring build/default"
cmake -S . -B build/default -G Ninja -DCMAKE_BUILD_TYPE=Release -DCMAKE_EXPORT_COMPILE_COMMANDS=ON \
  --log-level=NOTICE > /dev/null
