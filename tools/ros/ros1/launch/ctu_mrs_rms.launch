<!-- The sampler under the names of github.com/ctu-mrs/RMS, whose YAML files it takes as they are. -->
<launch>
  <arg name="points_in"/>
  <arg name="points_out" default="$(arg points_in)_filtered"/>
  <arg name="lambda" default="0.004"/>
  <arg name="K" default="10"/>
  <arg name="voxelization/input" default="0.4"/>
  <arg name="voxelization/output" default="0.4"/>
  <arg name="custom_config" default=""/>
  <arg name="node_name" default="rms_nodelet"/>

  <node pkg="nodelet" type="nodelet" name="$(arg node_name)" output="screen"
        args="standalone pcl_rms/Sampler">
    <remap from="~input" to="$(arg points_in)"/>
    <remap from="~output" to="$(arg points_out)"/>
    <remap from="~bins" to="~K"/>
    <remap from="~leaf_size" to="~voxelization/input"/>
    <remap from="~output_leaf" to="~voxelization/output"/>
    <rosparam subst_value="true">
      lambda: $(arg lambda)
      K: $(arg K)
      voxelization: {input: $(arg voxelization/input), output: $(arg voxelization/output)}
    </rosparam>
    <rosparam if="$(eval arg('custom_config') != '')" file="$(arg custom_config)"/>
  </node>
</launch>
