#pragma once
// The compiled side of the samplers that RMS is compared with.

#include <pcl_rms/detail/core.h>

#include <cstdint>

namespace pcl_rms {
namespace detail {

struct NormalSettings {
  int k = kKSearch.fallback;               ///< 0 if the radius is used.
  double radius = kRadiusSearch.fallback;  ///< 0 if k is used.
  const CloudView* given = nullptr;        ///< The user's normals, seen as coordinates.
};

PCL_RMS_EXPORT void sampleVoxel(const Job& job);
PCL_RMS_EXPORT void sampleRandom(const Job& job, int count, std::uint32_t seed);
PCL_RMS_EXPORT void sampleNormalSpace(const Job& job, const NormalSettings& normals,
                                      double resolution_degrees);
/// Returns the condition number of the sample.
PCL_RMS_EXPORT double sampleCovariance(const Job& job, const NormalSettings& normals, double ratio);

}  // namespace detail
}  // namespace pcl_rms
