<launch>
  <arg name="input" default="points"/>
  <arg name="output" default="points_sampled"/>
  <arg name="method" default="rms"/>
  <arg name="leaf_size" default="0.4"/>
  <arg name="automatic_leaf" default="false"/>
  <arg name="points" default="1500"/>
  <arg name="min_range" default="0"/>
  <arg name="normals" default="false"/>
  <arg name="config" default="" doc="a YAML file of any parameters, which override these"/>
  <arg name="manager" default="" doc="a nodelet manager to load into; none runs it alone"/>
  <arg name="name" default="sampler"/>

  <node pkg="nodelet" type="nodelet" name="$(arg name)" output="screen"
        args="$(eval ('load' if manager else 'standalone') + ' pcl_rms/Sampler ' + manager)">
    <remap from="~input" to="$(arg input)"/>
    <remap from="~output" to="$(arg output)"/>
    <rosparam subst_value="true">
      method: $(arg method)
      min_range: $(arg min_range)
      leaf_size: $(arg leaf_size)
      automatic_leaf: $(arg automatic_leaf)
      points: $(arg points)
      normals: $(arg normals)
    </rosparam>
    <rosparam if="$(eval config != '')" file="$(arg config)"/>
  </node>
</launch>
