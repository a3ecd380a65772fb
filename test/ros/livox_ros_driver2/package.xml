<?xml version="1.0"?>
<package format="3">
  <name>livox_ros_driver2</name>
  <version>0.0.0</version>
  <description>A stand-in for the tests of pcl_rms</description>
  <maintainer email="pcl_rms@example.invalid">The pcl_rms authors</maintainer>
  <license>BSD-3-Clause</license>
  <depend>std_msgs</depend>
  <member_of_group>rosidl_interface_packages</member_of_group>
</package>
