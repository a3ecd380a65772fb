#!/usr/bin/env bash
# Builds everything and runs the tests. Arguments go to ctest.
# The tests on real scans skip unless PCL_RMS_DATA_DIR names their folder.
set -euo pipefail
if [[ -n ${PCL_RMS_DATA_DIR:-} ]]; then PCL_RMS_DATA_DIR=$(realpath "$PCL_RMS_DATA_DIR"); fi
cd "$(dirname "$0")/.."
ros1=(libnodeletlib-dev libnodeletlib-tools libdiagnostic-msgs-dev libsensor-msgs-dev
  libdynamic-reconfigure-config-init-mutex-dev python3-rosmaster python3-roslaunch python3-rosbag
  python3-sensor-msgs python3-dynamic-reconfigure)
[[ -z ${ROS_VERSION:-} ]] || ros1=() # The user's own ROS is used, and Debian's would clash with it.
tools/prepare.sh git xvfb xauth libgl1-mesa-dri "${ros1[@]}"
cmake --build build/default --parallel "$(nproc)"
cd build/default
ctest --output-on-failure --parallel "$(nproc)" "$@"
