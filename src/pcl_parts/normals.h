#pragma once

#include <pcl_rms/detail/baselines.h>

#include <array>
#include <vector>

#include "samplers/run.h"

namespace pcl_rms::detail {

struct Normal {
  int position;                    ///< Among the voxelized points.
  std::array<float, 3> direction;  ///< Of length 1, turned toward the sensor.
};

/// The valid normals of the voxelized points, in their order: the user's, or else PCL's estimate.
std::vector<Normal> findNormals(const Job& job, const Voxels& voxels,
                                const NormalSettings& settings);

}  // namespace pcl_rms::detail
