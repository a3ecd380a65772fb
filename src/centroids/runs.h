#pragma once
// The voxel of each of a cloud's points.

#include <pcl_rms/detail/voxel_centroids.h>

#include "kernels/dense_cells.h"

namespace pcl_rms::detail {

template <typename T>
T valueAt(const std::uint8_t* bytes, std::size_t size = sizeof(T)) {
  T value{};
  std::memcpy(&value, bytes, size);
  return value;
}

/// Points that follow each other in the cloud, or in its indices, and share a voxel.
class Stretch {
 public:
  static constexpr std::size_t kMostPlaces = (std::size_t{1} << 32) / DenseCells::kLongestRun;

  Stretch() = default;
  Stretch(std::size_t first, std::size_t length)
      : bits_(static_cast<std::uint32_t>(first * DenseCells::kLongestRun + length - 1)) {}

  std::size_t first() const { return bits_ / DenseCells::kLongestRun; }
  std::size_t length() const { return bits_ % DenseCells::kLongestRun + 1; }

 private:
  std::uint32_t bits_;
};

/// The finite points within a job's limits, in voxels that have enough of them.
struct VoxelRuns {
  Buffer<Stretch> stretches;
  Buffer<std::uint32_t> voxels;  ///< Of each stretch. They are numbered by z, then y, then x.
  std::vector<int> sizes;        ///< Of each voxel, in points.
  bool has_box;                  ///< As findCentroids returns.
};

VoxelRuns findVoxelRuns(const CentroidJob& job, CellBox& box);

}  // namespace pcl_rms::detail
