#!/usr/bin/env bash
# Launches the installed node and a container, and runs a program against them, in a network
# namespace that has only loopback. Usage: ros2.sh BUILD_DIR PROGRAM [ARGS]
set -euo pipefail
if [[ -z ${PCL_RMS_ISOLATED:-} ]]; then
  isolate=(unshare --net --pid --fork --kill-child)  # All that it starts ends with it.
  ((EUID == 0)) || isolate+=(--map-root-user)
  if ! "${isolate[@]}" ip link set lo up; then
    echo "Skipped: no network namespace can be made, or iproute2 is not installed."
    exit 77
  fi
  PCL_RMS_ISOLATED=1 exec "${isolate[@]}" bash "$0" "$@"
fi
ip link set lo up multicast on
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
prefix=${PCL_RMS_PREFIX:-$work/prefix}
[[ -n ${PCL_RMS_PREFIX:-} ]] || cmake --install "$1" --prefix "$prefix" > /dev/null
IFS=: read -ra prefixes <<< "$AMENT_PREFIX_PATH"
export AMENT_PREFIX_PATH=$prefix:$AMENT_PREFIX_PATH LD_LIBRARY_PATH=$prefix/lib:${LD_LIBRARY_PATH:-}
export ROS_HOME=$work/home

# What `ros2 launch` does, for an installation without that command.
/usr/bin/python3 - "$prefix/share/pcl_rms/launch/sampler.launch.xml" > "$work/log" 2>&1 << 'END' &
import sys
import launch
service = launch.LaunchService()
source = launch.launch_description_sources.AnyLaunchDescriptionSource(sys.argv[1])
include = launch.actions.IncludeLaunchDescription(source, launch_arguments=[("leaf_size", "0.3")])
service.include_launch_description(launch.LaunchDescription([include]))
service.run()
END
container=$(find "${prefixes[@]/%//lib}" -name component_container -print -quit)
"$container" --ros-args -r __node:=container >> "$work/log" 2>&1 &
"${@:2}" || { cat "$work/log" && exit 1; }
