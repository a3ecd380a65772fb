#!/usr/bin/env bash
# Builds the samplers that need no PCL for aarch64, and compares their results under qemu with
# this machine's. Usage: check.sh SOURCE_DIR NATIVE_PROGRAM
set -euo pipefail
source=$1 native=$2
command -v aarch64-linux-gnu-g++ qemu-aarch64 | wc -l | grep -qx 2 || exit 77
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"

printf '%s\0' "$source"/src/{kernels,neighbours,picking,voxels}/*.cpp "$source"/test/cross/*.cpp \
  "$source"/src/surfaces/{information,plane_fit,surface_finder}.cpp \
  "$source"/src/settings/check.cpp "$source"/src/samplers/{balanced,random,rms,rms_details,run}.cpp \
  "$source"/src/samplers/run_surfaces.cpp |
  xargs -0 -n 1 -P "$(nproc)" aarch64-linux-gnu-g++ -c -std=c++17 -O3 -ffp-contract=off \
    -fno-math-errno -I "$source/include" \
    -I "$source/src" -I "$source/test"
# Engine::Pcl and the report of degeneracy are left out, and never called.
aarch64-linux-gnu-g++ -static ./*.o -Wl,--unresolved-symbols=ignore-all -o arm

qemu-aarch64 arm > arm.txt 2> kernels.txt
grep -qx NEON kernels.txt
"$native" | diff - arm.txt
echo "$(wc -l < arm.txt) fingerprints are the same with NEON"
