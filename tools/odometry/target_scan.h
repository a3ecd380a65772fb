#pragma once

#include <memory>
#include <vector>

#include "odometry/registration.h"

namespace pcl_rms::tools {

enum class Metric { PointToPlane, PointToPoint };

/// A scan that others are registered to, by exact nearest neighbours and their normals.
class TargetScan {
 public:
  /// `points` are the scan's, voxelized at half of `leaf`, which also scales the kernel.
  TargetScan(Points points, double leaf);
  ~TargetScan();

  Pose align(const Points& source, const Pose& guess, Metric metric) const;

 private:
  struct Tree;

  Points points_;
  Points normals_;
  double leaf_;
  std::unique_ptr<Tree> tree_;
};

}  // namespace pcl_rms::tools
