#pragma once
/// \file
/// A seeded draw from the voxelized points.

#include <pcl_rms/detail/baselines.h>
#include <pcl_rms/sampler.h>

#include <algorithm>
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
  void setNumberOfPoints(int count) { this->setCount(detail::checked(detail::kPoints, count)); }
  /// How many points are drawn.
  int getNumberOfPoints() const {
    return static_cast<int>(std::min<std::int64_t>(getSample(), detail::kMostPoints));
  }

  /// As in pcl::RandomSample: draws this many points, or all if those are fewer. From then on,
  /// every finite point is a candidate unless a leaf is set, and the draw is that of PCL on Linux.
  void setSample(unsigned int count) {
    is_as_in_pcl_ = true;
    this->setCount(count);
  }
  /// How many points are drawn.
  unsigned int getSample() const {
    return static_cast<unsigned int>(this->countOr(detail::kPoints.by_default));
  }

  /// Sets the seed. The default is 0.
  void setSeed(std::uint32_t seed) { seed_ = seed; }
  /// The seed.
  std::uint32_t getSeed() const { return seed_; }

 private:
  RandomSampling* clone() const override { return new RandomSampling(*this); }
  void sample(const detail::Job& job) override {
    detail::sampleRandom(job, getNumberOfPoints(), seed_, is_as_in_pcl_);
  }

  bool is_as_in_pcl_ = false;
  std::uint32_t seed_ = detail::kSeed.by_default;
};

}  // namespace pcl_rms
