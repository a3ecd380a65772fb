#pragma once

#include <algorithm>
#include <cstdint>
#include <numeric>

#include "kernels/neighbour_sum.h"

namespace pcl_rms::detail {

/// Sorts points by their cell, and then tells without a search where any cell begins. It keeps a
/// bit for every cell and a number for every occupied one, so it is for a cloud in few cells.
class CellIndex {
 public:
  static bool suits(std::uint64_t cells, std::uint64_t points) {
    return cells <= 96 * points && cells >> 32 == 0;
  }

  /// Writes the points to `sorted`, each with its position before as its index.
  template <typename CellOf>
  void sort(const Buffer<Point>& points, std::int64_t cells, const CellOf cell_of, Point* sorted) {
    const std::size_t size = points.size();
    cells_ = cells;
    words_.assign(cells / 64 + 1, 0);
    ranks_.resize(size);
    for (std::size_t i = 0; i < size; ++i) {
      const auto cell = static_cast<std::uint32_t>(cell_of(points[i]));
      ranks_[i] = cell;
      words_[cell / 64] |= std::uint64_t{1} << cell % 64;
      __builtin_prefetch(sorted + i, 1);  // In order now, or one by one when they are scattered.
    }
    before_.resize(words_.size());
    std::uint32_t occupied = 0;
    for (std::size_t word = 0; word < words_.size(); ++word) {
      before_[word] = occupied;
      occupied += setBits(words_[word]);
    }
    starts_.assign(occupied + 2, 0);  // Counted two places on, so that sorting leaves the starts.
    for (std::uint32_t& rank : ranks_) {
      rank = rankOf(rank);
    }
    for (const std::uint32_t rank : ranks_) {
      ++starts_[rank + 2];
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
    return starts_[rankOf(static_cast<std::uint32_t>(std::clamp<std::int64_t>(cell, 0, cells_)))];
  }

 private:
  /// x86-64's base has no instruction for it, and the compiler's own would be a call.
  static std::uint32_t setBits(std::uint64_t word) {
    word -= word >> 1 & 0x5555555555555555;
    word = (word & 0x3333333333333333) + (word >> 2 & 0x3333333333333333);
    return ((word + (word >> 4)) & 0x0F0F0F0F0F0F0F0F) * 0x0101010101010101 >> 56;
  }

  /// The number of occupied cells before this one.
  std::uint32_t rankOf(std::uint32_t cell) const {
    return before_[cell / 64] + setBits(words_[cell / 64] & ((std::uint64_t{1} << cell % 64) - 1));
  }

  std::int64_t cells_ = 0;
  Buffer<std::uint64_t> words_;
  Buffer<std::uint32_t> before_;  ///< The set bits before each word.
  Buffer<std::uint32_t>
      ranks_;  ///< Of each point: its cell, then that cell's rank, then its position.
  Buffer<std::uint32_t> starts_;  ///< Of each occupied cell, and then the end.
};

}  // namespace pcl_rms::detail
