#pragma once

#include <vector>

#include "formats/scan.h"

namespace pcl_rms::tools {

/// Ascending input indices.
struct Features {
  std::vector<int> edges;
  std::vector<int> planes;
};

/// Sorts the points within the range limits by the curvature along their ring: its sharp peaks are
/// edges, its low stretches are planes, and what lies between is neither.
Features findFeatures(const Scan& scan, double min_range, double max_range);

}  // namespace pcl_rms::tools
