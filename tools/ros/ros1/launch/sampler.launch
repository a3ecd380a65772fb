<launch>
  <arg name="input" default="points"/>
  <arg name="output" default="points_sampled"/>
  <arg name="name" default="sampler"/>
  <arg name="config" default="" doc="a YAML file of parameters; the arguments override it"/>
  <arg name="manager" default="" doc="a nodelet manager to load into; none runs it alone"/>
  <arg name="clear_params" default="true" doc="forgets what an earlier launch has set"/>
  <!-- The node's parameters. -->
  <arg name="method" default=""/> <arg name="points" default=""/> <arg name="lambda" default=""/>
  <arg name="leaf_size" default=""/> <arg name="leaf_sides" default=""/> <arg name="automatic_leaf" default=""/>
  <arg name="min_leaf_size" default=""/> <arg name="max_leaf_size" default=""/> <arg name="min_range" default=""/>
  <arg name="max_range" default=""/> <arg name="min_points" default=""/> <arg name="max_points" default=""/>
  <arg name="min_points_per_voxel" default=""/> <arg name="filter_field_name" default=""/> <arg name="filter_limit_min" default=""/>
  <arg name="filter_limit_max" default=""/> <arg name="filter_limit_negative" default=""/> <arg name="sort_field_name" default=""/>
  <arg name="normals" default=""/> <arg name="max_queue_size" default=""/> <arg name="threads" default=""/>
  <arg name="downsample_all_data" default=""/> <arg name="bins" default=""/> <arg name="sensor" default=""/>
  <arg name="output_leaf" default=""/> <arg name="engine" default=""/> <arg name="angular_resolution" default=""/>
  <arg name="sampling_ratio" default=""/> <arg name="k_search" default=""/> <arg name="radius_search" default=""/>
  <arg name="seed" default=""/>

  <arg name="is_ros2s" value="$(eval config != '' and 'ros_' + '_parameters:' in open(config).read())"/>
  <node pkg="nodelet" type="nodelet" name="$(arg name)" output="screen" clear_params="$(arg clear_params)"
        args="$(eval ('load' if manager else 'standalone') + ' pcl_rms/Sampler ' + manager)">
    <remap from="~input" to="$(arg input)"/>
    <remap from="~output" to="$(arg output)"/>
    <!-- rosparam would take ROS 2's section /** for a global name. -->
    <param if="$(arg is_ros2s)" name="config" type="yaml" textfile="$(arg config)"/>
    <rosparam if="$(eval config != '' and not is_ros2s)" file="$(arg config)"/>
    <!-- Every other argument that was given, so that the node can name a mistyped one. A parent
         that passes all of its own may have a sensor's name among them. -->
    <rosparam subst_value="true">$(eval {name: value for name, value in locals()._args.items()
      if value != '' and (name != 'sensor' or ',' in value)
      and name not in 'input output name config manager clear_params is_ros2s'.split()})</rosparam>
  </node>
</launch>
