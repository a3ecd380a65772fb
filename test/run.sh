#!/usr/bin/env bash
# Builds everything and runs the tests. Arguments go to ctest.
# The tests on real scans skip unless PCL_RMS_DATA_DIR names their folder.
set -euo pipefail
if [[ -n ${PCL_RMS_DATA_DIR:-} ]]; then PCL_RMS_DATA_DIR=$(realpath "$PCL_RMS_DATA_DIR"); fi
cd "$(dirname "$0")/.."
test/prepare.sh
cmake --build build/default --parallel "$(nproc)"
cd build/default
ctest --output-on-failure --parallel "$(nproc)" "$@"
