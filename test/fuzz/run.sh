#!/usr/bin/env bash
# Fuzzes the file readers with libFuzzer under ASan and UBSan. Findings land in build/fuzz.
# Usage: test/fuzz/run.sh [SECONDS]
set -euo pipefail
cd "$(dirname "$0")/../.."
root=$PWD
tools/prepare.sh clang libclang-rt-dev python3-rosbag python3-sensor-msgs
cmake --build build/default --target pcl_rms_sample pcl_rms_simulate
mkdir -p build/fuzz/corpus
cd build/fuzz

read -ra includes < <(pkg-config --cflags pcl_common)
flags=(-std=c++17 -O1 -gline-tables-only "-fsanitize=fuzzer,address,undefined" -fno-sanitize-recover=all
  -DPCL_RMS_HAVE_{BZ2,LZ4,SQLITE3,ZSTD} -I "$root/tools" -I "$root/include" "${includes[@]}")
printf '#include "%s"\n' "$root"/tools/formats/*.cpp > formats.cpp
printf '#include "%s"\n' "$root"/test/fuzz/*.cpp "$root"/tools/{cli/{file,floats,text},recordings/*}.cpp > rest.cpp
printf '%s\0' formats.cpp rest.cpp | xargs -0 -n 1 -P "$(nproc)" clang++ -c "${flags[@]}"
clang++ "${flags[@]}" formats.o rest.o -L ../default/src -Wl,-rpath,"$root/build/default/src" \
  -lpcl_{rms,io,common} -lbz2 -llz4 -lsqlite3 -lzstd -o fuzz_readers

# Each seed starts with the byte that chooses its reader.
../default/bin/pcl_rms_simulate scan.pcd --rows 2 --columns 4
for seed in 0:pcd:ascii 0:pcd:binary 0:pcd:binary_compressed 1:ply:ascii 1:ply:binary 2:bin 4:csv \
  4:xyz 5:pts; do
  IFS=: read -r reader extension encoding <<< "$seed"
  ../default/bin/pcl_rms_sample scan.pcd "seed.$extension" --keep-organized \
    --format "$extension:$encoding" &> /dev/null
  { printf %b "\\0$reader" && cat "seed.$extension"; } > "corpus/$seed"
done
printf '\6# t x y z qw qx qy qz\n0.1 1 2 3 1 0 0 0' > corpus/poses
printf '\7Tr: 1 0 0 0 0 1 0 0 0 0 1 0' > corpus/calibration
printf '\2132011-09-26 13:02:25.9' > corpus/times
/usr/bin/python3 "$root/test/fuzz/seed_recordings.py" corpus
./fuzz_readers corpus -max_total_time="${1:-300}" -max_len=6000 -timeout=5 -malloc_limit_mb=256 \
  -close_fd_mask=2
