#pragma once

#include <pcl_rms/detail/core.h>

#include "surfaces/surface_finder.h"

namespace pcl_rms::detail {

/// Which motion a scan resists least, and how much. The finder was started on these voxels.
Constraints constraintsOf(const Voxels& voxels, SurfaceFinder& finder);

}  // namespace pcl_rms::detail
