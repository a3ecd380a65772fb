#pragma once
/// \file
/// A seeded draw from the voxelized points.

#include <pcl_rms/detail/baselines.h>
#include <pcl_rms/sampler.h>

#include <cstdint>

namespace pcl_rms {

/// Draws voxelized points with equal probability: the control that any other sampler should beat.
/// The same cloud and seed give the same sample on every call and platform.
template <typename PointT>
class RandomSampling : public Sampler<PointT> {
 public:
  using Ptr = pcl::shared_ptr<RandomSampling<PointT>>;             ///< Shared pointer.
  using ConstPtr = pcl::shared_ptr<const RandomSampling<PointT>>;  ///< Shared pointer to const.

  /// \param extract_removed_indices whether getRemovedIndices is to be filled
  explicit RandomSampling(bool extract_removed_indices = false)
      : Sampler<PointT>("pcl_rms::RandomSampling", extract_removed_indices) {}

  /// Sets how many points to draw, 1 or more, before the count limits. The default is 1500.
  void setNumberOfPoints(int count) { count_ = detail::checked(detail::kPoints, count); }
  /// How many points are drawn.
  int getNumberOfPoints() const { return count_; }

  /// Sets the seed. The default is 0.
  void setSeed(std::uint32_t seed) { seed_ = seed; }
  /// The seed.
  std::uint32_t getSeed() const { return seed_; }

 private:
  RandomSampling* clone() const override { return new RandomSampling(*this); }
  void sample(const detail::Job& job) override { detail::sampleRandom(job, count_, seed_); }

  int count_ = detail::kPoints.by_default;
  std::uint32_t seed_ = detail::kSeed.by_default;
};

}  // namespace pcl_rms
