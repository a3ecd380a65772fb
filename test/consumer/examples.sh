#!/usr/bin/env bash
# Builds the manual's examples against an installation, and runs them on a simulated street.
# Usage: examples.sh SOURCE_DIR BUILD_DIR [CMAKE_FLAGS]
set -euo pipefail
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cmake --install "$2" --prefix "$work/prefix" > /dev/null
cmake -S "$1/docs/examples" -B "$work" -G Ninja --log-level=WARNING -DCMAKE_PREFIX_PATH="$work/prefix" \
  -DCMAKE_CXX_FLAGS_RELEASE=-DNDEBUG "${@:3}"
cmake --build "$work" --parallel "$(nproc)"
cd "$work"
prefix/bin/pcl_rms_simulate street --frames 6

./filter_chain street/scans/000000.pcd sample.pcd | grep -Ex '1[2-5][0-9]{2} points out'
./own_point street/scans/000000.pcd | grep -Ex '1[2-5][0-9]{2} points of [4-6][0-9] rings'
for run in 'odometry street/scans/*.pcd' 'localization street/scans/*.pcd' \
  'whole_chain street/scans/00000[05].pcd'; do
  # The poses start at the identity. The last position must lie within 5 cm of the true one.
  paste -d ' ' <(eval "./$run" | tail -n 1) <(tail -n 1 street/poses.txt) |
    awk '{ print } END { exit !(NF == 15 && $7 > 0.5 && ($1-$7)^2 + ($2-$11)^2 + ($3-$15)^2 < 0.05^2) }'
done
