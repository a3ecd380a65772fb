#!/usr/bin/env bash
# Launches the installed nodelet and runs a program against it. Usage: ros1.sh BUILD_DIR PROGRAM [ARGS]
set -euo pipefail
# shellcheck source=test/ros/ros1_master.sh
source "$(dirname "$0")/ros1_master.sh"
start_master "$1"

printf 'K: 7\nvoxelization:\n  output: 0.6\n' > "$work/theirs.yaml"
cat > "$work/both.launch" << END
<launch>
  <include file="\$(find pcl_rms)/launch/sampler.launch"><arg name="leaf_size" value="0.3"/></include>
  <include file="\$(find pcl_rms)/launch/ctu_mrs_rms.launch">
    <arg name="points_in" value="/theirs"/>
    <arg name="lambda" value="0.01"/>
    <arg name="voxelization/input" value="0.25"/>
    <arg name="custom_config" value="$work/theirs.yaml"/>
  </include>
</launch>
END
start roslaunch --skip-log-check "$work/both.launch"
"${@:2}" || { cat "$work/log" && exit 1; }
