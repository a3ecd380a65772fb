#pragma once

#include <array>
#include <cstdint>

#include "voxels/point_reader.h"

namespace pcl_rms::detail {

/// Chooses the leaf at which a cloud has a few thousand voxels, from a fixed draw of its points.
/// It uses only arithmetic that rounds alike on every CPU.
class LeafChooser {
 public:
  /// A side within the settings' bounds that leaves more than `wanted` voxels, if any does.
  float choose(const PointReader& reader, const CommonSettings& settings, int wanted);

 private:
  /// Fills the probes, and returns about how many candidates the cloud has.
  double drawProbes(const PointReader& reader, const CommonSettings& settings);
  /// The median distance of the probes from their middle, or else the largest.
  float spread() const;
  /// About how many cells of this side the whole cloud occupies.
  double voxelsAt(double side);
  double distinctPoints();
  /// The same for whatever cells hashes_ stands for.
  double estimateFromHashes();
  double sideFor(double voxels, double start);

  Buffer<Point> probes_;  ///< About their middle, and padded to kMaxLanes.
  std::size_t probe_count_ = 0;
  bool has_all_points_ = false;
  Buffer<std::uint32_t> hashes_;
  Buffer<std::uint8_t> hits_;  ///< Of each hash, up to 3.
};

}  // namespace pcl_rms::detail
