#pragma once

#include <vector>

#include "io/file.h"

namespace pcl_rms::tools {

/// The folder's point clouds in natural order (2 before 10); if it has none, those of its `scans`
/// or `velodyne`. A sequence's poses, times and calibration are left out. Throws if there are none.
std::vector<Path> listScans(const Path& folder);

}  // namespace pcl_rms::tools
