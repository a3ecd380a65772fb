#!/usr/bin/env bash
# Fuzzes the file readers with libFuzzer under ASan and UBSan. Findings land in build/fuzz.
# Usage: test/fuzz/run.sh [SECONDS]
set -euo pipefail
cd "$(dirname "$0")/../.."
root=$PWD
tools/prepare.sh clang libclang-rt-dev
cmake --build --preset default --target pcl_rms_sample pcl_rms_simulate
mkdir -p build/fuzz/corpus
cd build/fuzz

read -ra includes < <(pkg-config --cflags pcl_common)
flags=(-std=c++17 -O1 -g "-fsanitize=fuzzer,address,undefined" -fno-sanitize-recover=all)
printf '%s\0' "$root"/test/fuzz/*.cpp "$root"/tools/io/*.cpp |
  xargs -0 -n 1 -P "$(nproc)" clang++ -c "${flags[@]}" -I "$root/tools" "${includes[@]}"
clang++ "${flags[@]}" ./*.o -lpcl_io -lpcl_common -lboost_iostreams -o fuzz_readers

# Each seed starts with the byte that chooses its reader.
../default/bin/pcl_rms_simulate scan.pcd --rows 2 --columns 4
for seed in 0:pcd:ascii 0:pcd:binary 0:pcd:binary_compressed 1:ply:ascii 1:ply:binary 2:bin 4:csv \
  4:xyz 5:pts; do
  IFS=: read -r reader extension encoding <<< "$seed"
  ../default/bin/pcl_rms_sample scan.pcd "seed.$extension" --keep-organized \
    --format "$extension:$encoding" &> /dev/null
  { printf %s "$reader" && cat "seed.$extension"; } > "corpus/$seed"
done
echo '60.1 1 2 3 0 0 0 1' > corpus/tum
echo '7Tr: 1 0 0 0 0 1 0 0 0 0 1 0' > corpus/calibration
./fuzz_readers corpus -max_total_time="${1:-300}" -max_len=2048 -timeout=5 -malloc_limit_mb=64 \
  -close_fd_mask=2
