<!-- The sampler under the names of github.com/ctu-mrs/RMS, whose YAML files it takes as they are. -->
<launch>
  <arg name="NS" default="$(optenv UAV_NAME)"/>
  <arg name="points_in" default="/$(arg NS)/os_cloud_nodelet/points_processed"/>
  <arg name="points_out" default="$(arg points_in)_filtered"/>
  <arg name="lambda" default=""/>
  <arg name="K" default=""/>
  <arg name="voxelization/input" default=""/>
  <arg name="voxelization/output" default=""/>
  <arg name="custom_config" default=""/>
  <arg name="node_name" default="rms_nodelet"/>
  <arg name="name_postfix" default=""/>
  <arg name="standalone" default="true"/>
  <arg name="nodelet_manager_name" default="$(arg NS)_rms_nodelet_manager"/>
  <arg name="debug" default="false" doc="runs it alone, under callgrind"/>
  <arg name="verbose" default="false" doc="changes nothing: the figures are always on /diagnostics"/>

  <!-- A namespace may not be empty, so with one this file is read again inside it. -->
  <include if="$(eval NS != '')" ns="$(arg NS)" file="$(dirname)/ctu_mrs_rms.launch" pass_all_args="true">
    <arg name="NS" value=""/>
  </include>
  <node if="$(eval NS == '')" pkg="nodelet" type="nodelet" output="screen" clear_params="true"
        name="$(eval str(node_name) + ('' if name_postfix == '' else '_' + str(name_postfix)))"
        args="$(eval 'standalone pcl_rms/Sampler' if standalone or debug else 'load pcl_rms/Sampler ' + nodelet_manager_name)"
        launch-prefix="$(eval 'valgrind --tool=callgrind' if debug else '')">
    <remap from="~input" to="$(eval points_in.replace('//', '/'))"/>
    <remap from="~output" to="$(eval points_out.replace('//', '/'))"/>
    <remap from="~bins" to="~K"/>
    <remap from="~leaf_size" to="~voxelization/input"/>
    <remap from="~output_leaf" to="~voxelization/output"/>
    <rosparam>voxelization: {output: 0.4}</rosparam>
    <rosparam if="$(eval arg('custom_config') != '')" file="$(arg custom_config)"/>
    <rosparam subst_value="true">$(eval {name: value for name, value in locals()._args.items()
      if value != '' and name in ['lambda', 'K', 'voxelization/input', 'voxelization/output']})</rosparam>
  </node>
</launch>
