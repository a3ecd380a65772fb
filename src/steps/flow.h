#pragma once
// Step 4: the gradient flow of each voxelized point, by either engine.

#include <pcl_rms/detail/rms.h>

#include "steps/neighbourhoods.h"

namespace pcl_rms::detail {

/// `grid` holds the voxelized points.
void computeFlows(const NeighbourGrid& grid, const Radius& radius, int threads,
                  Buffer<float>& flows);

void computeFlows(const Buffer<Point>& voxels, const Radius& radius, RadiusSearch& search,
                  Buffer<float>& flows);

}  // namespace pcl_rms::detail
