# What sampler.launch.xml reads unless it is given a config.
/nobody:
  ros__parameters:
    unused: true
