#pragma once

#include <pcl_rms/detail/baselines.h>

#include <array>
#include <vector>

#include "voxels/voxels.h"

namespace pcl_rms::detail {

struct Normal {
  int position;                    ///< Among the voxelized points.
  std::array<float, 3> direction;  ///< Of length 1 and turned toward the sensor, unless as in PCL.
};

/// What becomes of the lengths of normals that are given with a call of PCL's class.
enum class Lengths { Unit, AsInPcl };

/// The valid normals of the voxelized points, in their order: the user's, of which there must be
/// one for each input point, or else PCL's estimate.
std::vector<Normal> findNormals(const Voxels& voxels, const NormalSettings& settings,
                                Lengths lengths, int threads);

}  // namespace pcl_rms::detail
