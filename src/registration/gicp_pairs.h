#pragma once

#include "registration/expansion.h"

namespace pcl_rms::detail {

/// The matches of PCL's GICP, and their cost with the rounding that it has there. PCL moves the
/// points in floats, and its line search gives up where a step gains less than that rounding. This
/// alone keeps it from creeping along a pipe or a bare road, so a smooth cost would end elsewhere.
class GicpPairs {
 public:
  GicpPairs(const PointTree& source, const Eigen::Matrix4f& guess, int threads);

  /// For GicpMatcher to fill.
  Pairs* data() { return pairs_.data(); }
  /// Half the sum of the squared Mahalanobis distances, under a motion after the guess.
  double costAt(const Eigen::Matrix4f& motion) const;
  /// A 3 x 3 matrix for each point that was ever matched, by its index.
  void writeWeights(double* weights) const;

 private:
  const PointTree& source_;
  int threads_;
  Buffer<Pairs> pairs_;
};

}  // namespace pcl_rms::detail
