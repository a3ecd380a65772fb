#pragma once

#include <pcl_rms/detail/registration/gicp.h>

#include "registration/expansion.h"
#include "registration/tracking.h"

namespace pcl_rms::detail {

/// Matches the points under a pose, and gives half the sum of their squared Mahalanobis distances.
class GicpMatcher {
 public:
  explicit GicpMatcher(const GicpClouds& clouds)
      : clouds_(clouds),
        tracker_(*clouds.source, *clouds.target, clouds.reach, clouds.matches_at_reach) {}

  /// It brings the pairs up to date, if there are any.
  Expansion costNear(const Eigen::Matrix4d& pose, Pairs* pairs = nullptr);

 private:
  GicpClouds clouds_;
  Tracker tracker_;
};

/// The motion that a constant turn and shift make in a unit of time.
Eigen::Matrix4d motionOf(const Vector6d& twist);

}  // namespace pcl_rms::detail
