#!/usr/bin/env bash
# Runs the README's two commands on this commit in fresh Debian roots. Needs root and debootstrap.
# Usage: test/roots.sh FOLDER [SUITE...]    The roots stay in FOLDER, and are used again.
set -euo pipefail
source=$(cd "$(dirname "$0")/.." && pwd)
folder=$(realpath -m "${1:?Usage: test/roots.sh FOLDER [SUITE...]}")
suites=("${@:2}")
((${#suites[@]})) || suites=(bullseye bookworm trixie)
mkdir -p "$folder"

for suite in "${suites[@]}"; do
  root=$folder/$suite
  echo "=== $suite"
  [[ -d $root/etc/apt ]] || debootstrap --variant=minbase "$suite" "$root"
  [[ -d $root/pcl_rms ]] || git init -q "$root/pcl_rms"
  git -C "$root/pcl_rms" fetch -q "$source" HEAD
  git -C "$root/pcl_rms" checkout -q FETCH_HEAD
  mkdir -p "$root/data"
  echo "127.0.0.1 localhost $(uname -n)" > "$root/etc/hosts" # roslaunch looks both up.
  # The mounts and the processes end with the namespaces.
  # shellcheck disable=SC2016 # The inner shell expands these.
  unshare --mount --pid --fork bash -euc '
    mount -t proc proc "$0/proc"
    mount --rbind /dev "$0/dev"
    [[ -z $1 ]] || mount --bind -o ro "$1" "$0/data"
    chroot "$0" env -i PATH=/usr/sbin:/usr/bin:/sbin:/bin HOME=/root PCL_RMS_DATA_DIR="${1:+/data}" \
      bash -c "cd /pcl_rms && tools/demo.sh && test/run.sh"' "$root" "${PCL_RMS_DATA_DIR:-}" 2>&1 |
    tee "$folder/$suite.log"
  if grep -E 'CMake (Warning|Deprecation Warning).* at [^/]|^[./]*(pcl_rms/)?(include|src|tools|test)/.*warning:' "$folder/$suite.log"; then
    echo "Those warnings are ours." && exit 1
  fi
done
