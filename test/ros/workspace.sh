#!/usr/bin/env bash
# Builds the package in a ROS workspace, with a second one that depends on it in the usual way.
# Usage: test/ros/workspace.sh WAY...    Source the ROS first, except for no-ros.
# The ways: catkin_make, catkin_make_isolated, symlink-install, merge-install and no-ros.
set -euo pipefail
source=$(cd "$(dirname "$0")/../.." && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
python=(-DPYTHON_EXECUTABLE=/usr/bin/python3 -DPython3_EXECUTABLE=/usr/bin/python3)

# Usage: add_user BUILD_TYPE CMAKE_LINES
add_user() {
  mkdir src/user
  cat > src/user/package.xml << END
<package format="3">
  <name>user</name><version>0.0.0</version><description>A user</description><license>none</license>
  <maintainer email="pcl_rms@example.invalid">The pcl_rms authors</maintainer>
  <buildtool_depend>$1</buildtool_depend><depend>pcl_rms</depend>
  <export><build_type>$1</build_type></export>
</package>
END
  cat > src/user/CMakeLists.txt << END
cmake_minimum_required(VERSION 3.16)
project(user)
$2
add_executable(consumer $source/test/consumer/consumer.cpp)
target_link_libraries(consumer \${catkin_LIBRARIES} \${pcl_rms_LIBRARIES})
END
}

for way in "${@:?Usage: test/ros/workspace.sh WAY...}"; do
  rm -rf "${work:?}"/* && mkdir "$work/src" && cd "$work"
  ln -s "$source" src/pcl_rms
  case $way in
    catkin_make*)
      add_user catkin $'find_package(catkin REQUIRED COMPONENTS pcl_rms)\ncatkin_package(CATKIN_DEPENDS pcl_rms)'
      if [[ $way == catkin_make ]]; then install=(); else install=(--install); fi
      ROS_VERSION=1 $way "${install[@]}" "${python[@]}"
      ;;
    symlink-install | merge-install)
      add_user ament_cmake $'find_package(ament_cmake REQUIRED)\nfind_package(pcl_rms REQUIRED)\nament_package()'
      colcon build "--$way" --cmake-args "${python[@]}"
      [[ $(find -L install -path '*/include/pcl_rms/rms_filter.h' -o -name sampler.launch.xml | wc -l) == 2 ]]
      ;;
    no-ros)
      add_user cmake 'find_package(pcl_rms REQUIRED)'
      env -u ROS_VERSION colcon build --cmake-args -DCMAKE_DISABLE_FIND_PACKAGE_catkin=ON \
        -DCMAKE_IGNORE_PATH=/usr/include
      ;;
    *) echo "There is no way $way." && exit 2 ;;
  esac
  "$(find . -type f -name consumer -print -quit)"
  echo "$way works"
done
