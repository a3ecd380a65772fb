#pragma once

#include <vector>

#include "formats/scan.h"

namespace pcl_rms::tools {

using Ring = std::vector<int>;

/// The indices of the points within the range limits, beam by beam and in order along each beam.
/// The beam is a field `ring` or `channel`, else the row or the column of an organized cloud, else
/// found from the elevation.
std::vector<Ring> findRings(const Scan& scan, double min_range, double max_range);

}  // namespace pcl_rms::tools
