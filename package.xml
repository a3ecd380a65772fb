<?xml version="1.0"?>
<package format="3">
  <name>pcl_rms</name>
  <version>1.4.0</version>
  <description>Redundancy-Minimizing Sampling of LiDAR scans: a PCL filter and a node</description>
  <!-- The format demands an address, and the project has none. -->
  <maintainer email="pcl_rms@example.invalid">The pcl_rms authors</maintainer>
  <license>BSD-3-Clause</license>

  <buildtool_depend condition="$ROS_VERSION != 2">catkin</buildtool_depend>
  <buildtool_depend condition="$ROS_VERSION == 2">ament_cmake</buildtool_depend>

  <depend>diagnostic_msgs</depend>
  <depend>libpcl-all-dev</depend>
  <depend>sensor_msgs</depend>
  <depend condition="$ROS_VERSION != 2">dynamic_reconfigure</depend>
  <depend condition="$ROS_VERSION != 2">nodelet</depend>
  <depend condition="$ROS_VERSION != 2">roscpp</depend>
  <depend condition="$ROS_VERSION == 2">rclcpp</depend>
  <depend condition="$ROS_VERSION == 2">rclcpp_components</depend>
  <exec_depend condition="$ROS_VERSION == 2">launch_ros</exec_depend>
  <exec_depend condition="$ROS_VERSION == 2">launch_xml</exec_depend>

  <export>
    <build_type condition="$ROS_VERSION != 2">catkin</build_type>
    <build_type condition="$ROS_VERSION == 2">ament_cmake</build_type>
    <nodelet plugin="${prefix}/tools/ros/ros1/nodelets.xml"/>
  </export>
</package>
