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
# shellcheck source=test/ros/processes.sh
source "$(dirname "$0")/processes.sh"
trap 'rm -rf "$work"' EXIT # The processes end with the namespace.
prefix=${PCL_RMS_PREFIX:-$work/prefix}
[[ -n ${PCL_RMS_PREFIX:-} ]] || cmake --install "$1" --prefix "$prefix" > /dev/null
export ROS_HOME=$work/home
cmake -S "$(dirname "$0")/livox_ros_driver2" -B "$work/livox" -DCMAKE_INSTALL_PREFIX="$work/driver" \
  -DPython3_EXECUTABLE=/usr/bin/python3 -DPYTHON_EXECUTABLE=/usr/bin/python3 --no-warn-unused-cli > /dev/null
cmake --build "$work/livox" --target install --parallel "$(nproc)" > /dev/null
container=$(IFS=: && for one in $AMENT_PREFIX_PATH; do find -L "$one/lib" -name component_container; done)
set +u # The package's own hooks must be enough to run it.
# shellcheck disable=SC1090,SC1091
AMENT_CURRENT_PREFIX=$prefix source "$prefix/share/pcl_rms/local_setup.sh"
set -u
export AMENT_PREFIX_PATH=$work/driver:$AMENT_PREFIX_PATH LD_LIBRARY_PATH=$work/driver/lib:$LD_LIBRARY_PATH

# What `ros2 launch` does, for an installation without that command.
cat > "$work/ros2_launch.py" << 'END'
import sys
import launch
service = launch.LaunchService(noninteractive=True)  # It then passes an interrupt on.
source = launch.launch_description_sources.AnyLaunchDescriptionSource(sys.argv[1])
arguments = [tuple(argument.split(":=", 1)) for argument in sys.argv[2:]]
include = launch.actions.IncludeLaunchDescription(source, launch_arguments=arguments)
service.include_launch_description(launch.LaunchDescription([include]))
sys.exit(service.run())
END
launch=(/usr/bin/python3 -u "$work/ros2_launch.py" "$prefix/share/pcl_rms/launch/sampler.launch.xml")
export PCL_RMS_LAUNCH=${launch[*]}
printf '/**:\n  ros__parameters:\n    leaf_size: 0.7\n' > "$work/config.yaml"
start "${launch[@]}" leaf_size:=0.3
start "${launch[@]}" name:=configured input:=a output:=b method:=random points:=321 use_sim_time:=true \
  config:="$work/config.yaml"
start "${container%%$'\n'*}" --ros-args -r __node:=container
"${launch[@]}" container:=/container namespace:=robot name:=inside method:=random points:=123 \
  config:="$work/config.yaml" >> "$work/log" 2>&1
"${launch[@]}" config:=absent.yaml > "$work/refusal" 2>&1 && exit 1
grep -q 'config is absent.yaml, which is not a file' "$work/refusal"
run_watched "${@:2}"
grep -q ': the parameter lamda is not used; the nearest known name is lambda' "$work/log"

# A discovery server tells a client only of the topics on which that has an endpoint.
server=$(command -v fast-discovery-server) || exit 0
start "$server" -i 0 -l 127.0.0.1 -p 11811
ROS_DISCOVERY_SERVER=127.0.0.1:11811 run_watched "$2" --gtest_filter='*StartOrder*:*LatchedMap*'
