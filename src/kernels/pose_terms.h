#pragma once
// The cost of a pose as GICP and NDT define it, with its gradient and its Hessian.

#include <pcl_rms/detail/refinement.h>

#include "kernels/buckets.h"

namespace pcl_rms::detail {

struct MovedSource {
  TreeView tree;
  std::array<std::array<float, 4>, 3> pose;  ///< By rows.
  std::array<float, 3> pivot;                ///< Among the moved points.
};

/// By a shift, and then a turn about the pivot. The Hessian's upper half lies by rows.
struct PoseSums {
  static constexpr std::size_t kGradient = 21;
  static constexpr std::size_t kCost = 27;
  static constexpr std::size_t kMatches = 28;

  alignas(64) std::array<std::array<float, kMaxLanes>, 29> terms;
};

struct GicpTerms {
  const GicpProblem& problem;
  TreeView target;
  float squared_reach;
};

struct NdtTerms {
  TreeView centroids;
  const NdtCell* cells;  ///< By the centroids' indices.
  float squared_reach;
  float sharpness;  ///< A point scores exp(-sharpness / 2 * its squared Mahalanobis distance).
};

}  // namespace pcl_rms::detail
