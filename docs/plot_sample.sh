#!/usr/bin/env bash
# Draws the README's picture, with the tools on the path. Usage: plot_sample.sh > sample.png
set -euo pipefail
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"
count=(--leaf 0.2 --min-points 1500 --max-points 1500)
{
  pcl_rms_simulate scan.pcd --rows 400 --fov 110 --range 24 --noise 0.01
  pcl_rms_sample scan.pcd scan.xyz --method voxel --leaf 0.12
  pcl_rms_sample scan.pcd voxel.xyz --method voxel "${count[@]}"
  pcl_rms_sample scan.pcd rms.xyz "${count[@]}"
} >&2
gnuplot << 'END'
set terminal pngcairo size 1280,520 font 'sans-serif,14'
set multiplot layout 1,2 margins 0.01, 0.99, 0.01, 0.89 spacing 0.02
unset border; unset tics; unset key
set xrange [-22:22]; set yrange [-15:16]
across(x, y) = 0.42 * x - 0.91 * y
up(x, y, z) = 0.5 * (0.91 * x + 0.42 * y) + 0.87 * z
do for [method in 'voxel rms'] {
  set title (method eq 'rms' ? 'RMSFilter' : "VoxelGrid's cells") . ', 1,500 points'
  plot 'scan.xyz' using (across($1, $2)):(up($1, $2, $3)) with dots lc rgb '#c4c4c4', \
    method . '.xyz' using (across($1, $2)):(up($1, $2, $3)) with points pt 7 ps 0.45 lc rgb '#D55E00'
}
END
