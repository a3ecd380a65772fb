<library path="lib/libpcl_rms_nodelet">
  <class name="pcl_rms/Sampler" type="pcl_rms::node::SamplerNodelet" base_class_type="nodelet::Nodelet">
    <description>Cuts each cloud on ~input to the points that registration needs, on ~output.</description>
  </class>
</library>
