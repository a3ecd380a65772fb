#pragma once
/// \file
/// Even sampling that starves no direction.

#include <pcl_rms/detail/balanced.h>
#include <pcl_rms/sampler.h>

namespace pcl_rms {

/// Keeps points at even steps through space. Foliage and corners get a little more than their
/// share. Only where little of the scan resists some direction, as along a corridor, does that
/// little get a larger share. It needs no map and no normals.
///
/// From a guess that is turned by 10 degrees, a sample alone may lose a pose that all the voxels
/// keep. Accelerated does not.
template <typename PointT>
class BalancedSampling : public Sampler<PointT> {
 public:
  using Ptr = pcl::shared_ptr<BalancedSampling<PointT>>;             ///< Shared pointer.
  using ConstPtr = pcl::shared_ptr<const BalancedSampling<PointT>>;  ///< Shared pointer to const.

  /// \param extract_removed_indices whether getRemovedIndices is to be filled
  explicit BalancedSampling(bool extract_removed_indices = false)
      : Sampler<PointT>("pcl_rms::BalancedSampling", extract_removed_indices) {}

  /// Sets how many points to keep, 1 or more, before the count limits. The default is 1500.
  void setNumberOfPoints(int count) { this->setCount(detail::checked(detail::kPoints, count)); }
  /// How many points are kept.
  int getNumberOfPoints() const {
    return static_cast<int>(this->countOr(detail::kPoints.by_default));
  }

 private:
  BalancedSampling* clone() const override { return new BalancedSampling(*this); }
  void sample(const detail::Job& job) override { detail::sampleBalanced(job, getNumberOfPoints()); }
};

}  // namespace pcl_rms
