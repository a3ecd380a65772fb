#pragma once

#include <algorithm>
#include <cstdint>
#include <numeric>

#include "kernels/kernels.h"

namespace pcl_rms::detail {

/// Sorts points by their cell, and then tells without a search where any cell begins. It keeps a
/// bit for every cell and a number for every occupied one, so it is for a cloud in few cells.
class CellIndex {
 public:
  static bool suits(std::uint64_t cells, std::uint64_t points) {
    return cells <= 96 * points && cells >> 31 == 0;
  }

  /// Writes the points to `sorted`, each with its position before as its index.
  void sort(const Buffer<Point>& points, std::int64_t cells, const Numbering& numbering,
            Point* sorted) {
    const std::size_t size = points.size();
    cells_ = cells;
    bits_.words.assign(cells / 64 + 1, 0);
    bits_.before.resize(bits_.words.size());
    ranks_.resize(size);
    const std::uint32_t occupied =
        activeKernels().rank_cells(points, numbering, bits_, ranks_.data());
    starts_.assign(occupied + 2, 0);  // Counted two places on, so that sorting leaves the starts.
    for (std::size_t i = 0; i < size; ++i) {
      ++starts_[ranks_[i] + 2];
      __builtin_prefetch(sorted + i, 1);  // In order now, or one by one when they are scattered.
    }
    std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
    for (std::uint32_t& rank : ranks_) {
      rank = starts_[rank + 1]++;
    }
    using Words = std::int32_t __attribute__((vector_size(sizeof(Point))));  // One store a point.
    const Point* from = points.data();
    const std::uint32_t* positions = ranks_.data();
    Words index{};
    for (std::size_t i = 0; i < size; ++i, index += Words{0, 0, 0, 1}) {
      const Words point = (bitCast<Words>(from[i]) & Words{-1, -1, -1, 0}) | index;
      std::memcpy(&sorted[positions[i]], &point, sizeof point);
    }
  }

  /// The position of the first point in this cell or a later one.
  std::size_t startOf(std::int64_t cell) const {
    return starts_[bits_.rankOf(
        static_cast<std::uint32_t>(std::clamp<std::int64_t>(cell, 0, cells_)))];
  }

 private:
  std::int64_t cells_ = 0;
  CellBits bits_;
  Buffer<std::uint32_t> ranks_;   ///< Of each point: its cell's rank, and then its position.
  Buffer<std::uint32_t> starts_;  ///< Of each occupied cell, and then the end.
};

}  // namespace pcl_rms::detail
