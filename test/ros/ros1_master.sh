# shellcheck shell=bash
# Sourced: starts a ROS 1 master on loopback that knows the nodelet under PREFIX, until the script ends.
# shellcheck source=test/ros/processes.sh
source "$(dirname "${BASH_SOURCE[0]}")/processes.sh"

# Usage: start_master BUILD_DIR. PCL_RMS_PREFIX names an installation to use in place of a new one.
start_master() {
  for program in rosmaster roslaunch; do
    command -v $program > /dev/null || { echo "Skipped: $program is not installed." && exit 77; }
  done
  local prefix=${PCL_RMS_PREFIX:-$work/prefix} port
  [[ -n ${PCL_RMS_PREFIX:-} ]] || cmake --install "$1" --prefix "$prefix" > /dev/null
  port=$(python3 -c 'import socket; s = socket.socket(); s.bind(("127.0.0.1", 0)); print(s.getsockname()[1])')
  unset ROS_HOSTNAME ROS_NAMESPACE
  export ROS_IP=127.0.0.1 ROS_MASTER_URI=http://127.0.0.1:$port ROS_HOME=$work/home
  export CMAKE_PREFIX_PATH=$prefix:${CMAKE_PREFIX_PATH:-/usr}
  export ROS_PACKAGE_PATH=$prefix/share:${ROS_PACKAGE_PATH:-/usr/share}
  # Debian keeps pcl_ros's nodelets in the multiarch folder, where pluginlib does not look.
  mkdir -p "$work/peers/lib"
  find /usr/lib -maxdepth 2 -name 'libpcl_ros_*.so' -exec ln -s {} "$work/peers/lib" \;
  CMAKE_PREFIX_PATH+=:$work/peers
  start rosmaster --core -p "$port"
  for _ in {1..300}; do
    # As roscore does. Launches that start together would each set an id of their own.
    python3 -c "import xmlrpc.client as x; x.ServerProxy('$ROS_MASTER_URI').setParam('/', '/run_id', 'tests')" \
      2> /dev/null && return
    sleep 0.1
  done
  cat "$work/log" && exit 1
}
