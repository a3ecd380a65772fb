<launch>
  <arg name="input" default="points"/>
  <arg name="output" default="points_sampled"/>
  <arg name="method" default="rms"/>
  <arg name="leaf_size" default="0.4"/>
  <arg name="automatic_leaf" default="false"/>
  <arg name="points" default="1500"/>
  <arg name="min_range" default="0.0"/>
  <arg name="normals" default="false"/>
  <arg name="reliability" default="auto"/>
  <arg name="use_sim_time" default="false"/>
  <arg name="config" default="$(dirname)/no_parameters.yaml"
       description="a YAML file of any parameters, which override these"/>
  <arg name="name" default="sampler"/>

  <node pkg="pcl_rms" exec="sampler" name="$(var name)" output="screen">
    <remap from="input" to="$(var input)"/>
    <remap from="output" to="$(var output)"/>
    <param name="method" value="$(var method)"/>
    <param name="leaf_size" value="$(var leaf_size)"/>
    <param name="min_range" value="$(var min_range)"/>
    <param name="normals" value="$(var normals)"/>
    <param name="automatic_leaf" value="$(var automatic_leaf)"/>
    <param name="points" value="$(var points)"/>
    <param name="reliability" value="$(var reliability)"/>
    <param name="use_sim_time" value="$(var use_sim_time)"/>
    <param from="$(var config)"/>
  </node>
</launch>
