#!/usr/bin/env bash
# Draws the README's picture, with the tools on the path. Usage: plot_sample.sh > sample.png
set -euo pipefail
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"
{
  pcl_rms_simulate scan.pcd
  pcl_rms_sample scan.pcd voxel.xyz --leaf 0.4 --method voxel
  pcl_rms_sample scan.pcd rms.xyz --leaf 0.4
} >&2
gnuplot << 'END'
set terminal pngcairo size 1280,400 font 'sans-serif,14'
set multiplot layout 1,2 margins 0.01, 0.99, 0.01, 0.87 spacing 0.02
unset border; unset tics; unset key
set xrange [-40:40]; set yrange [-21:23]
across(x, y) = 0.91 * x - 0.42 * y
up(x, y, z) = 0.6 * (0.42 * x + 0.91 * y) + 0.8 * z
do for [method in 'voxel rms'] {
  count = system('grep -cv "#" ' . method . '.xyz')
  set title (method eq 'rms' ? 'RMSFilter' : "VoxelGrid's voxels") . ', ' . count . ' points'
  plot 'voxel.xyz' using (across($1, $2)):(up($1, $2, $3)) with dots lc rgb '#b0b0b0', \
    method . '.xyz' using (across($1, $2)):(up($1, $2, $3)) with points pt 7 ps 0.3 lc rgb '#D55E00'
}
END
