#pragma once
// The parts of Engine::Pcl.

#include <pcl_rms/detail/rms.h>

#include <memory>

#include "voxels/point_reader.h"

namespace pcl_rms::detail {

/// Steps 1 and 2 by pcl::VoxelGrid.
void voxelizeWithPcl(const PointReader& reader, const std::array<float, 3>& leaf,
                     Buffer<Point>& voxels);

/// A pcl::search::KdTree.
std::unique_ptr<RadiusSearch> makeKdTree();

}  // namespace pcl_rms::detail
