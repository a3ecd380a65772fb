#pragma once

#include <pcl_rms/detail/registration/ndt.h>

#include "registration/expansion.h"

namespace pcl_rms::detail {

struct NdtCells {
  /// Minus the sum of the points' Gaussians.
  Expansion costNear(const PointTree& source, const NdtSettings& settings,
                     const Eigen::Matrix4d& pose) const;

  std::vector<NdtCell> cells;
  TreePtr centroids;
  TreePtr lattice;  ///< Of the valid cells' coordinates.
  float leaf;
};

}  // namespace pcl_rms::detail
