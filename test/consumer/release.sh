#!/usr/bin/env bash
# The command lines of the manual of release 1.0.0 still work, and the samplers whose points it
# promised still choose them. Usage: release.sh BIN_DIR
set -euo pipefail
PATH=$1:$PATH
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"

pcl_rms_simulate scan.pcd --rows 32 --columns 500
pcl_rms_simulate loop/ --world corridors --seed 2 --frames 4 --rows 32 --columns 400
mv loop/scans loop/poses.txt .
pcl_rms_sample scan.pcd scan.ply --method voxel --leaf 0.01
pcl_rms_sample scan.ply sample.pcd --lambda 0.008 --indices kept.txt
pcl_rms_sample scans/ samples/ --method balanced --jobs 2 --format ply --stats stats.csv
pcl_rms_sample scan.pcd out.pcd --annotate
pcl_rms_sample scan.pcd out.pcd -negative --keep-organized --format binary_compressed
report=()
if command -v gnuplot > /dev/null; then
  pcl_rms_sample scan.pcd out.pcd --plot out.svg
  report=(--report report/)
fi
pcl_rms_odometry scans/ --method none,rms,balanced --ground-truth poses.txt "${report[@]}"
pcl_rms_odometry scans/ --pipeline loam --lambda 0.002,0.004,0.008,0.016
pcl_rms_odometry scans/ --map-from sample --map-voxel 0.3 --calib none --trajectory t --trajectory-format tum
pcl_rms_pairwise scans/ --counts 150,300,1500 --ground-truth poses.txt --pairs 1
[[ $(cut -d ' ' -f 1 t | tr -d '\n') == 0123 ]]

# A scan without a number, and text scans beside a bag, are sampled.
mkdir mixed text
cp scans/00000[01].pcd mixed && cp scan.pcd mixed/kitchen.pcd
pcl_rms_sample mixed out_mixed | grep '^3 of 3 scans'
pcl_rms_sample scans text --format csv && echo '#ROSBAG V2.0' > text/run.bag
pcl_rms_sample text out_text | grep '^4 of 4 scans'
# A KITTI file may have zeros for its second returns.
pcl_rms_sample scan.pcd first.csv --method voxel
awk -F , 'NR == 1 { print "x,y,z,intensity"; next } { print $1 "," $2 "," $3 ",0.5\n0,0,0,0" }' first.csv > dual.csv
pcl_rms_sample dual.csv dual.bin --keep-organized --method voxel --leaf 1e-6 --negative --min-range 1e8
pcl_rms_sample dual.bin out.pcd
# TUM poses on another clock than times.txt are paired by row.
awk '{ $1 += 5000; print }' t > later.tum
printf '%s\n' 7.1 7.2 7.3 7.4 > times.txt
pcl_rms_odometry scans/ --map-voxel 0.3 --ground-truth later.tum 2>&1 | grep 'row by row'
# Without a ground truth, a calib.txt changes nothing, and the reference's errors are numbers.
pcl_rms_odometry scans/ --trajectory before.txt
echo 'Tr: 0 -1 0 0 0 0 -1 0 1 0 0 0' > calib.txt
pcl_rms_odometry scans/ --trajectory after.txt "${report[@]}"
cmp before.txt after.txt
((${#report[@]} == 0)) || grep '^none,0.0000,' report/summary.csv

# Wavy ground and a wall in whole centimetres, which are the same on every machine.
awk 'BEGIN { for (i = 0; i < 40000; ++i) { a = i * 7919 % 4001; b = i * 104729 % 3001
  if (i % 4) print (a - 2000) "e-2", (b - 1500) "e-2", (a * b % 997 % 40 - 150) "e-2"
  else print (a - 2000) "e-2", (700 + i % 7) "e-2", (b % 500) "e-2" } }' > ground.xyz
while read -r sum flags; do
  # shellcheck disable=SC2086 # The flags are several words.
  pcl_rms_sample ground.xyz out.pcd --indices kept.txt $flags
  [[ $(cksum < kept.txt) == "$sum "* ]] || { echo "Other points for: $flags" && exit 1; }
done << 'END'
1174851747 --method rms
2080262798 --method rms --sensor 32,1024,40 --output-leaf 1 --min-range 2
1687877110 --method voxel
351480059 --method voxel --max-points 900
4150136708 --method random --seed 3
END
