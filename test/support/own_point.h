#pragma once

#include <pcl/point_types.h>

#include <cstdint>

/// A driver's point, whose coordinates do not come first.
struct EIGEN_ALIGN16 OwnPoint {
  union {
    double time;
    std::uint64_t ticks;
  };
  std::uint16_t ring;
  float x, y, z;
};

POINT_CLOUD_REGISTER_POINT_STRUCT(OwnPoint,
                                  (double, time, time)(std::uint16_t, ring,
                                                       ring)(float, x, x)(float, y, y)(float, z, z))
