#pragma once

#include <cstdint>

#include "formats/scan.h"
#include "formats/trajectory.h"
#include "simulation/scene.h"

namespace pcl_rms::tools {

/// A sensor that does not move during a scan.
struct Lidar {
  /// Spinning beams keep their elevations. Those of a Livox Mid-360 lie close together and nod
  /// through the field as they spin, so that no two scans have the same directions.
  enum class Pattern { Spinning, Mid360 };

  static Lidar mid360() { return {4, 5000, 59, 22.5, 40, 0.02, Pattern::Mid360}; }

  /// A cloud in the sensor's frame, with NaN for no return. A spinning sensor's is organized, the
  /// highest beam first. The seed's lower half is the scan's number.
  Scan scan(const Scene& scene, const Pose& pose, std::uint64_t seed) const;

  int rows;
  int columns;
  double fov_degrees;    ///< From the lowest beam to the highest.
  double pitch_degrees;  ///< Of the middle of that field.
  double range;
  double noise;  ///< Standard deviation of the range, in metres.
  Pattern pattern = Pattern::Spinning;
};

}  // namespace pcl_rms::tools
