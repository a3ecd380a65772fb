#pragma once
/// \file
/// Normal-space sampling.

#include <pcl_rms/sampler_with_normals.h>

namespace pcl_rms {

/// Turns the normals toward the sensor, cuts their azimuth and elevation into cells, and keeps the
/// first point of each cell (Rusinkiewicz and Levoy, 2001).
///
/// Under count limits it goes round the cells, so that their shares differ by one at most while
/// they have points left.
template <typename PointT>
class NormalSpaceSampling : public SamplerWithNormals<PointT> {
 public:
  using Ptr = pcl::shared_ptr<NormalSpaceSampling<PointT>>;  ///< Shared pointer.
  /// Shared pointer to const.
  using ConstPtr = pcl::shared_ptr<const NormalSpaceSampling<PointT>>;

  /// \param extract_removed_indices whether getRemovedIndices is to be filled
  explicit NormalSpaceSampling(bool extract_removed_indices = false)
      : SamplerWithNormals<PointT>("pcl_rms::NormalSpaceSampling", extract_removed_indices) {}

  /// Sets the side of a cell in degrees, 0.01 to 180. The default is 1.
  void setAngularResolution(double degrees) {
    degrees_ = detail::checked(detail::kAngularResolution, degrees);
  }
  /// The side of a cell in degrees.
  double getAngularResolution() const { return degrees_; }

 private:
  NormalSpaceSampling* clone() const override { return new NormalSpaceSampling(*this); }
  void sampleByNormals(const detail::Job& job, const detail::NormalSettings& normals) override {
    detail::sampleNormalSpace(job, normals, degrees_);
  }

  double degrees_ = detail::kAngularResolution.fallback;
};

}  // namespace pcl_rms
