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

  /// Sets the side of a cell in degrees, 0.01 to 180. The default is 1. It replaces setBins.
  void setAngularResolution(double degrees) {
    degrees_ = detail::checked(detail::kAngularResolution, degrees);
    bins_.counts = {};
  }
  /// The side of a cell in degrees.
  double getAngularResolution() const { return degrees_; }

  /// \name As in pcl::NormalSpaceSampling
  /// After any of these setters, every point is a candidate unless a leaf is set, and given
  /// normals are not turned.
  /// @{

  /// Keeps this many points, or all that have a normal if those are fewer.
  void setSample(unsigned int count) {
    this->actAsInPcl();
    this->setCount(count);
  }
  /// As it was set, and else the greatest number.
  unsigned int getSample() const { return static_cast<unsigned int>(this->countOr(-1)); }
  /// Cuts each of a normal's components into bins, and draws from the bins in turn as PCL does.
  /// There must be 1 or more along each axis, and at most 2,097,152 in all.
  void setBins(unsigned int x, unsigned int y, unsigned int z) {
    detail::checkRange("number of bins", static_cast<double>(x) * y * z, 1, 1 << 21);
    this->actAsInPcl();
    bins_.counts = {{x, y, z}};
  }
  /// Reads the bins; zeros unless they were set.
  void getBins(unsigned int& x, unsigned int& y, unsigned int& z) const {
    x = bins_.counts[0];
    y = bins_.counts[1];
    z = bins_.counts[2];
  }
  /// Seeds the draw from those bins. The default is 0, where PCL's is the time.
  void setSeed(unsigned int seed) {
    this->actAsInPcl();
    bins_.seed = seed;
  }
  /// The seed of that draw.
  unsigned int getSeed() const { return bins_.seed; }
  /// @}

 private:
  NormalSpaceSampling* clone() const override { return new NormalSpaceSampling(*this); }
  void sampleByNormals(const detail::Job& job, const detail::NormalSettings& normals) override {
    if (bins_.counts[0] > 0) {
      detail::sampleNormalBins(job, normals, bins_);
    } else {
      detail::sampleNormalSpace(job, normals, degrees_);
    }
  }

  double degrees_ = detail::kAngularResolution.by_default;
  detail::NormalBins bins_;
};

}  // namespace pcl_rms
