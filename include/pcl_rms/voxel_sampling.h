#pragma once
/// \file
/// One input point a voxel.

#include <pcl_rms/detail/baselines.h>
#include <pcl_rms/sampler.h>

namespace pcl_rms {

/// Keeps the first point of each voxel: pcl::VoxelGrid's cells, but input points, not centroids.
///
/// Under setMaxPoints it grows the leaf until the sample fits, then fills up to setMinPoints with
/// an even stride through the other voxelized points.
template <typename PointT>
class VoxelSampling : public Sampler<PointT> {
 public:
  using Ptr = pcl::shared_ptr<VoxelSampling<PointT>>;             ///< Shared pointer.
  using ConstPtr = pcl::shared_ptr<const VoxelSampling<PointT>>;  ///< Shared pointer to const.

  /// \param extract_removed_indices whether getRemovedIndices is to be filled
  explicit VoxelSampling(bool extract_removed_indices = false)
      : Sampler<PointT>("pcl_rms::VoxelSampling", extract_removed_indices) {}

 private:
  VoxelSampling* clone() const override { return new VoxelSampling(*this); }
  void sample(const detail::Job& job) override { detail::sampleVoxel(job); }
};

}  // namespace pcl_rms
