#pragma once

#include "registration/point_tree.h"
#include "registration/registration.h"

namespace pcl_rms::tools {

enum class Metric { PointToPlane, PointToPoint, Gicp };

/// A scan that others are registered to, by exact nearest neighbours and their surfaces.
class TargetScan {
 public:
  /// `points` are the scan's, voxelized at half of `leaf`, which also scales the kernel.
  TargetScan(Points points, double leaf);

  /// Only GICP reads the source's covariances.
  Pose align(const Points& source, const Covariances& covariances, const Pose& guess,
             Metric metric) const;

 private:
  PointTree tree_;
  Points normals_;
  Covariances covariances_;
  double leaf_;
};

}  // namespace pcl_rms::tools
