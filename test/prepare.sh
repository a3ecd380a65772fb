#!/usr/bin/env bash
# tools/prepare.sh, with the packages that the tests use too.
set -euo pipefail
ros1=(libnodeletlib-dev libnodeletlib-tools libdiagnostic-msgs-dev libsensor-msgs-dev
  libdynamic-reconfigure-config-init-mutex-dev python3-rosmaster python3-roslaunch python3-rosbag
  python3-sensor-msgs python3-dynamic-reconfigure)
[[ -z ${ROS_VERSION:-} ]] || ros1=() # The user's own ROS is used, and Debian's would clash with it.
"$(dirname "$0")/../tools/prepare.sh" git xvfb xauth libgl1-mesa-dri "${ros1[@]}" "$@"
