#!/usr/bin/env bash
# Launches the installed nodelet and runs a program against it. Usage: ros1.sh BUILD_DIR PROGRAM [ARGS]
set -euo pipefail
# shellcheck source=test/ros/ros1_master.sh
source "$(dirname "$0")/ros1_master.sh"
start_master "$1"

printf 'K: 7\nlambda: 0.5\nvoxelization:\n  output: 0.6\n' > "$work/theirs.yaml"
printf '%s\n' 'leaf_size: [0.2, 0.3, 5e-1]' 'sensor: [64, 1024, 30]' 'max_range: .inf' 'lamda: 1' \
  'normals: "false"' 'seed: 4000000000.0' 'output_frame: map' 'filter_field_name: z' > "$work/typed.yaml"
cat > "$work/both.launch" << END
<launch>
  <include file="\$(find pcl_rms)/launch/sampler.launch"><arg name="leaf_size" value="0.3"/></include>
  <include file="\$(find pcl_rms)/launch/ctu_mrs_rms.launch">
    <arg name="points_in" value="/theirs"/>
    <arg name="lambda" value="0.01"/>
    <arg name="voxelization/input" value="0.25"/>
    <arg name="custom_config" value="$work/theirs.yaml"/>
  </include>
  <include file="\$(find pcl_rms)/launch/sampler.launch">
    <arg name="name" value="typed"/>
    <arg name="input" value="typed_in"/>
    <arg name="output" value="typed_out"/>
    <arg name="config" value="$work/typed.yaml"/>
  </include>
  <node pkg="nodelet" type="nodelet" ns="uav1" name="uav1_rms_nodelet_manager" args="manager"/>
  <include file="\$(find pcl_rms)/launch/ctu_mrs_rms.launch">
    <arg name="NS" value="uav1"/>
    <arg name="standalone" value="false"/>
    <arg name="name_postfix" value="top"/>
    <arg name="verbose" value="true"/>
    <arg name="debug" value="false"/>
  </include>
</launch>
END
start stdbuf -oL roslaunch --skip-log-check "$work/both.launch"
export PCL_RMS_LAUNCH="stdbuf -oL roslaunch --skip-log-check pcl_rms sampler.launch" PYTHONUNBUFFERED=1
run_watched "${@:2}"
[[ $2 != *ros1_tests ]] ||
  [[ $(< "$work/log") == *'lamda is not used; the nearest known name is lambda'*'not transformed'* ]]
