#!/usr/bin/env bash
# Builds and runs the consumer one way. Usage: check.sh WAY SOURCE_DIR BUILD_DIR
set -euo pipefail
way=$1 source=$2 build=$3
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

oldest_standard=14
if pkg-config --atleast-version=1.15 pcl_common; then oldest_standard=17; fi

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
    c++ -std=c++"$oldest_standard" -march=native -DPCL_NO_PRECOMPILE "$source/test/consumer/consumer.cpp" \
      "${flags[@]}" -o "$work/consumer"
    LD_LIBRARY_PATH=$(dirname "$pc")/.. "$work/consumer"
    ;;
  headers) # Clang instantiates more under C++20.
    command -v clang++ > /dev/null || exit 77
    read -ra flags < <(pkg-config --cflags "$build/pcl_rms.pc" | sed 's/-I/-isystem /g')
    for standard in "$oldest_standard" 20; do
      clang++ -std=c++"$standard" -fsyntax-only -Wall -Wextra -Werror -I "$source/include" \
        "${flags[@]}" "$source/test/consumer/headers.cpp"
    done
    ;;
  fetched) # Under a parent's flags, which must cost neither the widest instructions nor the truth.
    commit=$(git -C "$source" rev-parse HEAD) || exit 77
    widest=$("$build/test/print_fingerprints" 2>&1 > /dev/null)
    flags=(-fopenmp -ffinite-math-only -DPCL_SILENCE_MALLOC_WARNING) # PCL 1.15 warns of any -march.
    if grep -qw avx512_vbmi2 /proc/cpuinfo; then
      flags+=(-march=icelake-server)
    elif grep -qw avx2 /proc/cpuinfo; then
      flags+=(-march=haswell)
    fi
    with_cmake -DPCL_RMS_GIT_URL="file://$source" -DPCL_RMS_GIT_TAG="$commit" \
      -DCMAKE_BUILD_TYPE=None -DCMAKE_CXX_FLAGS="${flags[*]}"
    chosen=$("$work/build/flags")
    [[ $chosen == "$widest" ]]
    cmake --install "$work/build" --prefix "$work/prefix" > /dev/null
    rm -r "$work/build"
    "$work/prefix/bin/consumer"
    [[ ! -e $work/prefix/include ]]
    ;;
  other-indices) # A parent whose PCL was built with 64-bit indices.
    mkdir "$work/pcl"
    printf '#if (64 > 0)\n  #define PCL_INDEX_SIZE 64\n#endif\n' > "$work/pcl/pcl_config.h"
    cat > "$work/CMakeLists.txt" << END
cmake_minimum_required(VERSION 3.16)
project(parent CXX)
add_library(pcl_filters INTERFACE)
add_library(pcl_common INTERFACE)
target_include_directories(pcl_common INTERFACE $work)
add_subdirectory($source pcl_rms)
END
    cmake -S "$work" -B "$work/build" -G Ninja > "$work/log" 2>&1 && exit 1
    [[ $(grep -c 'CMake Error' "$work/log") == 1 ]]
    grep -q 'signed 32-bit indices' "$work/log"
    ;;
esac
