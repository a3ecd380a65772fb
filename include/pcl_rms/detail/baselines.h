#pragma once
// The compiled side of the samplers that RMS is compared with.

#include <pcl_rms/detail/core.h>

#include <cstdint>

namespace pcl_rms {
namespace detail {

struct NormalSettings {
  int k = kKSearch.by_default;               ///< 0 if the radius is used.
  double radius = kRadiusSearch.by_default;  ///< 0 if k is used.
  const CloudView* given = nullptr;          ///< The user's normals, seen as coordinates.
  /// Whether the user has made a call of PCL's class. Then given normals are taken as they are, and
  /// without a leaf every point is a candidate.
  bool is_as_in_pcl = false;
};

/// The bins of pcl::NormalSpaceSampling; zeros for cells of an angle instead.
struct NormalBins {
  std::array<unsigned int, 3> counts{};
  std::uint32_t seed = kSeed.by_default;
};

PCL_RMS_EXPORT void sampleVoxel(const Job& job);
PCL_RMS_EXPORT void sampleRandom(const Job& job, int count, std::uint32_t seed, bool is_as_in_pcl);
PCL_RMS_EXPORT void sampleNormalSpace(const Job& job, const NormalSettings& settings,
                                      double resolution_degrees);
PCL_RMS_EXPORT void sampleNormalBins(const Job& job, const NormalSettings& settings,
                                     const NormalBins& bins);
/// Returns the condition number of the sample.
PCL_RMS_EXPORT double sampleCovariance(const Job& job, const NormalSettings& settings,
                                       double ratio);
/// Writes PCL's 6 x 6 covariance of the candidates.
PCL_RMS_EXPORT void findCovarianceMatrix(const Job& job, NormalSettings settings, double* matrix);
PCL_RMS_EXPORT double conditionNumberOf(const double* matrix);

}  // namespace detail
}  // namespace pcl_rms
