#pragma once
// The compiled side of SampledRegistration's first stage.

#include <pcl_rms/detail/core.h>

#include <array>
#include <functional>
#include <vector>

namespace pcl_rms {
namespace detail {

/// Replaces a finite position by the target's nearest point, and says whether there is one.
using FindNearest = std::function<bool(std::array<double, 3>&)>;

/// If the pose, a 4 x 4 matrix by columns, lays the probes poorly on the target, looks for one that
/// fits clearly better. Returns whether it changed the pose. Its only unit of length is the leaf.
PCL_RMS_EXPORT bool improveGuess(const std::vector<Probe>& probes, double leaf,
                                 const FindNearest& find_nearest, double* pose);

}  // namespace detail
}  // namespace pcl_rms
