#!/usr/bin/env bash
# Builds and runs the consumer one way. Usage: check.sh WAY SOURCE_DIR BUILD_DIR
set -euo pipefail
way=$1 source=$2 build=$3
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

with_cmake() {
  cmake -S "$source/test/consumer" -B "$work/build" -G Ninja --log-level=WARNING "$@"
  cmake --build "$work/build"
  "$work/build/consumer"
}

case $way in
  installed)
    cmake --install "$build" --prefix "$work/prefix" > /dev/null
    with_cmake -DCMAKE_PREFIX_PATH="$work/prefix"
    if [[ -e $work/prefix/bin/pcl_rms_sample ]]; then "$work/prefix/bin/pcl_rms_sample" --version; fi
    ;;
  native) # As users build, whose allocator then aligns otherwise than PCL's and ours.
    cmake --install "$build" --prefix "$work/prefix" > /dev/null
    pc=$(find "$work/prefix" -name pcl_rms.pc)
    read -ra flags < <(pkg-config --cflags --libs "$pc")
    c++ -std=c++14 -march=native -DPCL_NO_PRECOMPILE "$source/test/consumer/consumer.cpp" \
      "${flags[@]}" -o "$work/consumer"
    LD_LIBRARY_PATH=$(dirname "$pc")/.. "$work/consumer"
    ;;
  fetched) # Also the build without Highway.
    commit=$(git -C "$source" rev-parse HEAD) || exit 77
    with_cmake -DPCL_RMS_GIT_URL="file://$source" -DPCL_RMS_GIT_TAG="$commit" \
      -DPCL_RMS_USE_HIGHWAY=OFF -DCMAKE_BUILD_TYPE=None
    ;;
esac
