#pragma once
// The cost of a pose as GICP and NDT define it, with its gradient and its Hessian.

#include <pcl_rms/detail/point_tree.h>

#include "kernels/buckets.h"

namespace pcl_rms::detail {

using PoseRows = std::array<std::array<float, 4>, 3>;

struct MovedSource {
  TreeView tree;
  PoseRows pose;
  std::array<float, 3> middle;  ///< Among the points, before they are moved.
};

/// With u a point's offset from the middle and then a 1, these are the sums of the gradient by its
/// position times each element of u, and of the Hessian's upper half times each product in uu'.
struct PoseSums {
  static constexpr std::size_t kGradients = 60;
  static constexpr std::size_t kCost = 72;
  static constexpr std::size_t kMatches = 73;
  static constexpr std::size_t kTerms = 74;

  alignas(64) std::array<PerPoint<float>, kTerms> terms;
};

/// What a bucket of the source is matched to.
struct alignas(64) Pairs {
  std::array<PerPoint<float>, 3> source;   ///< Moved by the guess.
  std::array<PerPoint<float>, 3> target;   ///< Its x is NaN where there is no match.
  std::array<PerPoint<double>, 6> weight;  ///< The upper half of each point's last, by rows.
};

struct Matching {
  TreeView source;
  Tracking target;
  CloudView target_points;  ///< As they are now; the tree only finds them.
  Matrices source_covariances, target_covariances;
  PoseRows motion;                            ///< After the guess.
  std::array<std::array<double, 3>, 3> turn;  ///< Of the two together, by rows.
};

/// The gradient of the pairs' cost by a motion's twelve entries, by columns, and then that cost.
using PairSums = std::array<double, 13>;

struct NdtCell {
  std::array<float, 3> mean;
  std::array<float, 3> mean_rest;           ///< What a float cannot hold of it.
  std::array<float, 6> inverse_covariance;  ///< Its upper half, by rows.
};

/// A point scores in the cells whose keys lie between two distances from its own key.
struct NdtTerms {
  TreeView keys;
  const NdtCell* cells;  ///< By the keys' indices.
  float leaf;            ///< A point's key is its cell on this lattice; with 0, the point itself.
  float least_square, squared_reach;
  float sharpness;  ///< A point scores exp(-sharpness / 2 * its squared Mahalanobis distance).
};

}  // namespace pcl_rms::detail
