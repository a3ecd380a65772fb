#pragma once

#include <cstdint>
#include <map>

#include "voxels/point_reader.h"

namespace pcl_rms::detail {

/// Counts the candidates in each cell, for VoxelGrid's least number of points in a voxel.
class CellCounter {
 public:
  /// Drops those of the reader's voxels that hold fewer than `least` candidates.
  void dropSparse(const PointReader& reader, std::uint32_t least, Buffer<Point>& voxels);

 private:
  struct Slot {
    std::uint64_t key;  ///< 0 in a free slot.
    std::uint32_t count;
  };

  /// Calls use(count) with that of each candidate's cell, in their order.
  template <typename Use>
  void forEachCount(const PointReader& reader, const Use& use);

  Buffer<Slot> table_;
  int shift_ = 0;                            ///< From a 64-bit hash to a slot.
  std::map<Cell, std::uint32_t> far_cells_;  ///< Those that do not fit a key.
};

}  // namespace pcl_rms::detail
