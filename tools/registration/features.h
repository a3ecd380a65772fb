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

using Ring = std::vector<int>;

/// The indices of the points within the range limits, beam by beam and in order along each beam.
/// The beam is a field `ring` or `channel`, else the row or the column of an organized cloud, else
/// found from the elevation.
std::vector<Ring> findRings(const Scan& scan, double min_range, double max_range);

}  // namespace pcl_rms::tools
