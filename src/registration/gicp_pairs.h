#pragma once

#include <pcl_rms/detail/registration/gicp.h>

#include "registration/expansion.h"
#include "registration/tracking.h"

namespace pcl_rms::detail {

/// GICP's matches and weights, under a motion that follows a guess. Their cost is half the sum of
/// the squared Mahalanobis distances.
class GicpPairs {
 public:
  explicit GicpPairs(const GicpClouds& clouds,
                     const Eigen::Matrix4f& guess = Eigen::Matrix4f::Identity());

  /// Returns how many points have a match.
  std::size_t match(const Eigen::Matrix4f& motion);
  /// The same, and their cost by the whole pose.
  Expansion matchAndExpand(const Eigen::Matrix4f& motion);

  struct Cost {
    double value;
    Eigen::Matrix<double, 3, 4> gradient;  ///< By the motion's entries.
  };
  /// By a pass over the last matches, with the roundings of PCL's GICP.
  Cost costAt(const Eigen::Matrix4f& motion) const;

  /// A 3 x 3 matrix for each point that was ever matched, by its index.
  void writeWeights(double* weights) const;

 private:
  Matching matchingUnder(const Eigen::Matrix4f& motion) const;

  GicpClouds clouds_;
  Eigen::Matrix4d guess_;
  Tracker tracker_;
  Buffer<Pairs> pairs_;
};

}  // namespace pcl_rms::detail
