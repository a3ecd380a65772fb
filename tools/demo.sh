#!/usr/bin/env bash
# Builds the sampler and samples a scan: the given one, or else a simulated one.
# Usage: tools/demo.sh [SCAN [flags of pcl_rms_sample]]
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)
build=$root/build/default
out=$root/build/demo
if (($#)) && [[ ! -f $1 ]]; then
  echo "$1 is not a file. Usage: tools/demo.sh [SCAN [flags of pcl_rms_sample]]" >&2
  exit 2
fi

"$root/tools/prepare.sh"
cmake --build "$build" --parallel "$(nproc)" --target pcl_rms_sample pcl_rms_simulate
mkdir -p "$out"
if (($# == 0)); then
  "$build/bin/pcl_rms_simulate" "$out/scan.pcd"
  set -- "$out/scan.pcd"
fi
"$build/bin/pcl_rms_sample" "$1" "$out/sample.pcd" "${@:2}"
echo "The sample is $out/sample.pcd, and the programs are in $build/bin."
