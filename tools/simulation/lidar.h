#pragma once

#include <cstdint>

#include "formats/scan.h"
#include "formats/trajectory.h"
#include "simulation/scene.h"

namespace pcl_rms::tools {

/// A spinning sensor that does not move during a turn.
struct Lidar {
  /// An organized cloud in the sensor's frame, the highest beam first, with NaN for no return.
  Scan scan(const Scene& scene, const Pose& pose, std::uint64_t seed) const;

  int rows;
  int columns;
  double fov_degrees;    ///< From the lowest beam to the highest.
  double pitch_degrees;  ///< Of the middle of that field.
  double range;
  double noise;  ///< Standard deviation of the range, in metres.
};

}  // namespace pcl_rms::tools
