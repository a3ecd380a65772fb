<launch>
  <arg name="input" default="points"/>
  <arg name="output" default="points_sampled"/>
  <arg name="method" default="rms"/>
  <arg name="leaf_size" default="0.4"/>
  <arg name="min_range" default="0.0"/>
  <arg name="normals" default="false"/>
  <arg name="name" default="sampler"/>

  <node pkg="pcl_rms" exec="sampler" name="$(var name)" output="screen">
    <remap from="input" to="$(var input)"/>
    <remap from="output" to="$(var output)"/>
    <param name="method" value="$(var method)"/>
    <param name="leaf_size" value="$(var leaf_size)"/>
    <param name="min_range" value="$(var min_range)"/>
    <param name="normals" value="$(var normals)"/>
  </node>
</launch>
