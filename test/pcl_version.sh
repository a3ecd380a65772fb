#!/usr/bin/env bash
# Builds the library against one of conda-forge's PCLs, and runs its tests there.
# Usage: pcl_version.sh VERSION|newest [TEST_PROGRAM...]
set -euo pipefail
cd "$(dirname "$0")/.."
version=${1:?name a version of PCL, such as 1.14, or "newest"}
shift
(($#)) || set -- library_tests namesake_tests wrapper_tests
command -v micromamba > /dev/null || { echo "pcl_version.sh needs micromamba" >&2 && exit 1; }

folder=$PWD/build/pcl-$version
package=pcl=$version
[[ $version != newest ]] || package=pcl
env=$folder/env
from=(-y -q -p "$env" --override-channels -c conda-forge)
[[ -x $env/bin/ninja ]] ||
  micromamba create "${from[@]}" "$package" cxx-compiler cmake ninja eigen gtest gmock nanoflann
[[ -d $env/include/boost ]] || micromamba install "${from[@]}" "$package" libboost-devel
run() { micromamba run -p "$env" "$@"; }

# The VTK of PCL 1.12.1 takes OpenGL from the system, where this linker does not look.
run cmake -B "$folder/build" -G Ninja --log-level=NOTICE -DCMAKE_PREFIX_PATH="$env" \
  -DCMAKE_BUILD_RPATH="$env/lib" -DCMAKE_UNITY_BUILD=ON -DCMAKE_UNITY_BUILD_BATCH_SIZE=16 \
  -DCMAKE_EXE_LINKER_FLAGS=-Wl,--allow-shlib-undefined \
  -DPCL_RMS_BUILD_TOOLS=OFF -DPCL_RMS_BUILD_ROS=OFF
run cmake --build "$folder/build" --parallel "$(nproc)" --target "$@"
for program; do
  run "$folder/build/test/$program" --gtest_brief=1
done
basename "$env"/conda-meta/pcl-[0-9]*.json .json
