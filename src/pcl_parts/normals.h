#pragma once

#include <pcl_rms/detail/baselines.h>

#include <array>
#include <vector>

#include "samplers/run.h"

namespace pcl_rms::detail {

struct Normal {
  int position;                    ///< Among the voxelized points.
  std::array<float, 3> direction;  ///< Of length 1, turned toward the sensor unless as in PCL.
};

/// Voxelizes the job's cloud. Gives the valid normals of those points, in their order: the user's,
/// or else PCL's estimate.
std::vector<Normal> findNormals(const Job& job, const NormalSettings& settings);

/// How many of `available` points to keep, if the sampler itself would keep `wanted`.
std::size_t countFor(const Job& job, const NormalSettings& settings, std::size_t wanted,
                     std::size_t available);

}  // namespace pcl_rms::detail
