#!/usr/bin/env bash
# Draws the plot of registration.md. Usage: pcl_rms_benchmark DATA_DIR --registration | plot_jobs.sh > jobs.svg
set -euo pipefail
rows=$(awk -F ' *[|] *' '
  /:$/ { split($0, title, ", "); job = title[1] ", " (title[3] ~ /map/ ? "in a map" : "scan to scan") }
  $2 ~ /, Accelerated$/ {
    sub(/,.*/, "", $2)
    printf "\"%s, %s\" %s %s %s\n", $2, job, $9, $9 / $10, $10
  }' | sort)
[[ -n $rows ]] || { echo "plot_jobs.sh: the input has no table of jobs" >&2 && exit 1; }
gnuplot << END
\$jobs << ROWS
$rows
ROWS
set terminal svg size 900,520 noenhanced font 'sans-serif,13' background 'white'
set xlabel 'Milliseconds for a scan: VoxelGrids, setters and align'
set xrange [0:*]
set yrange [$(wc -l <<< "$rows") - 0.4:-0.6]
set ytics scale 0
set grid xtics lc rgb '#bbbbbb'
set key top center outside horizontal
set style fill solid noborder
plot \$jobs using 2:0:(0):2:(\$0 - 0.36):0:ytic(1) with boxxyerror lc rgb '#999999' title 'plain', \\
  '' using 3:0:(0):3:0:(\$0 + 0.36) with boxxyerror lc rgb '#0072B2' title 'Accelerated', \\
  '' using 3:(\$0 + 0.2):(strcol(4) . ' times as fast') with labels left offset 0.5,0 font ',11' notitle
END
