# Included from the top, in whose scope catkin and ament keep their state.
set(ros_dir ${CMAKE_CURRENT_LIST_DIR})
set(ros_share share/pcl_rms)
# Both ROS look for plugins in PREFIX/lib, and not in Debian's multiarch folder below it.
file(RELATIVE_PATH lib_to_libdir ${CMAKE_INSTALL_PREFIX}/lib ${CMAKE_INSTALL_FULL_LIBDIR})

add_library(pcl_rms_node STATIC EXCLUDE_FROM_ALL
  ${ros_dir}/core.cpp ${ros_dir}/parameters.cpp ${ros_dir}/sensor_watch.cpp ${ros_dir}/settings.cpp)
target_include_directories(pcl_rms_node PUBLIC ${ros_dir} ${ros_dir}/..)
target_link_libraries(pcl_rms_node PUBLIC pcl_rms)
set_target_properties(pcl_rms_node PROPERTIES POSITION_INDEPENDENT_CODE ON)

if(NOT "$ENV{ROS_VERSION}" STREQUAL 1)
  find_package(rclcpp_components QUIET)
endif()
if(NOT rclcpp_components_FOUND AND NOT "$ENV{ROS_VERSION}" STREQUAL 2)
  include(${ros_dir}/ros1/FindRos1.cmake)
endif()

# Both ROS look for a package's pcl_rmsConfig.cmake in its share folder. This leads from there to ours.
configure_file(${ros_dir}/find_targets.cmake.in find_targets.cmake @ONLY)
set(CMAKE_INSTALL_DEFAULT_COMPONENT_NAME ros)

if(TARGET pcl_rms_ros1)
  add_library(pcl_rms_nodelet MODULE
    ${ros_dir}/ros1/master.cpp ${ros_dir}/ros1/nodelet.cpp ${ros_dir}/ros1/reconfigure.cpp)
  target_link_libraries(pcl_rms_nodelet PRIVATE pcl_rms_node pcl_rms_ros1)
  set_target_properties(pcl_rms_nodelet PROPERTIES INSTALL_RPATH $ORIGIN/${lib_to_libdir})
  install(TARGETS pcl_rms_nodelet DESTINATION lib)
  install(FILES ${ros_dir}/ros1/nodelets.xml DESTINATION ${ros_share}/tools/ros/ros1)
  install(DIRECTORY ${ros_dir}/ros1/launch DESTINATION ${ros_share})
  install(FILES package.xml DESTINATION ${ros_share})
  install(FILES ${PROJECT_BINARY_DIR}/find_targets.cmake DESTINATION ${ros_share}/cmake
          RENAME pcl_rmsConfig.cmake)
  install(FILES ${PROJECT_BINARY_DIR}/pcl_rmsConfigVersion.cmake DESTINATION ${ros_share}/cmake)
endif()

if(rclcpp_components_FOUND)
  find_package(ament_cmake REQUIRED)
  find_package(diagnostic_msgs REQUIRED)
  find_package(sensor_msgs REQUIRED)
  add_library(pcl_rms_ros2 INTERFACE)
  target_link_libraries(pcl_rms_ros2 INTERFACE
    rclcpp_components::component ${diagnostic_msgs_TARGETS} ${sensor_msgs_TARGETS})

  add_library(pcl_rms_component SHARED ${ros_dir}/ros2/component.cpp ${ros_dir}/ros2/parameter_server.cpp)
  target_link_libraries(pcl_rms_component PRIVATE pcl_rms_node pcl_rms_ros2)
  set_target_properties(pcl_rms_component PROPERTIES INSTALL_RPATH $ORIGIN/${lib_to_libdir})
  rclcpp_components_register_nodes(pcl_rms_component pcl_rms::SamplerNode)
  add_executable(sampler ${ros_dir}/ros2/main.cpp)
  target_link_libraries(sampler PRIVATE pcl_rms_component pcl_rms_ros2)
  set_target_properties(sampler PROPERTIES INSTALL_RPATH $ORIGIN/..)
  install(TARGETS sampler DESTINATION lib/pcl_rms)
  install(TARGETS pcl_rms_component DESTINATION lib)
  install(DIRECTORY ${ros_dir}/ros2/launch DESTINATION ${ros_share})
  # A container loads the component by its name. colcon adds this hook by itself; a plain install not.
  ament_environment_hooks(${ament_cmake_package_templates_ENVIRONMENT_HOOK_LIBRARY_PATH})
  ament_package(CONFIG_EXTRAS ${PROJECT_BINARY_DIR}/find_targets.cmake)
endif()

if(NOT TARGET pcl_rms_ros1 AND NOT rclcpp_components_FOUND)
  if(in_workspace AND DEFINED ENV{ROS_VERSION})
    message(FATAL_ERROR "pcl_rms: the nodes need what package.xml lists; rosdep installs it")
  endif()
  message(STATUS "pcl_rms: no ROS, so no node is built")
endif()
