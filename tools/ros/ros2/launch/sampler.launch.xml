<launch>
  <include file="$(dirname)/sampler.launch.py"/>
</launch>
