#!/usr/bin/env bash
# Builds everything and runs the tests. Arguments go to ctest.
# The tests on real scans skip unless PCL_RMS_DATA_DIR names their folder.
set -euo pipefail
if [[ -n ${PCL_RMS_DATA_DIR:-} ]]; then PCL_RMS_DATA_DIR=$(realpath "$PCL_RMS_DATA_DIR"); fi
cd "$(dirname "$0")/.."
tools/prepare.sh git libpcl-conversions-dev xvfb xauth libgl1-mesa-dri
cmake --build --preset default --parallel "$(nproc)"
ctest --preset default --parallel "$(nproc)" "$@"
