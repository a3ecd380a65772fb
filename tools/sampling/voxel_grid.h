#pragma once

#include <vector>

#include "sampling/method.h"

namespace pcl_rms::tools {

/// Points left by a filter, and the time that the filter alone took.
struct Filtered {
  Points points;
  double milliseconds = 0;
};

/// The real pcl::VoxelGrid, centroids and all, on the points within the method's range limits.
/// As kVoxelGridEqual it first finds the least leaf that leaves at most the method's `points`.
/// That search is not timed, since a user does it once, and neither is making the typed cloud.
Filtered filterByVoxelGrid(const MethodSpec& method, const Scan& scan,
                           const std::vector<int>* subset);

}  // namespace pcl_rms::tools
