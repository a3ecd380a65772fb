#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <utility>
#include <vector>

#include "kernels/lattice.h"
#include "kernels/neighbour_sum.h"

namespace pcl_rms::detail {

constexpr std::uint64_t kGoldenRatio = 0x9E3779B97F4A7C15;

/// Any cells, one at a time. Unlike std::unordered_set, it allocates only to grow.
class PlainCellSet {
 public:
  void clear() {
    if (std::exchange(size_, 0) > 0) {
      std::fill(slots_.begin(), slots_.end(), kFree);
    }
  }

  /// Whether the cell is new.
  bool insert(const Cell& cell) {
    if (2 * size_ >= slots_.size()) {
      grow();
    }
    std::uint64_t hash = 0;
    for (const float coordinate : cell) {
      hash = (hash ^ bitCast<std::uint32_t>(coordinate + 0.0F)) * kGoldenRatio;  // -0 becomes 0.
      hash ^= hash >> 32;
    }
    for (;; ++hash) {
      Cell& slot = slots_[hash & (slots_.size() - 1)];
      if (slot == cell) {
        return false;
      }
      if (std::isnan(slot[0])) {
        slot = cell;
        ++size_;
        return true;
      }
    }
  }

 private:
  static constexpr Cell kFree{NAN, 0, 0};

  void grow() {
    const std::size_t slots = std::max<std::size_t>(16, 2 * slots_.size());
    size_ = 0;
    for (const Cell& cell : std::exchange(slots_, std::vector<Cell>(slots, kFree))) {
      if (!std::isnan(cell[0])) {
        insert(cell);
      }
    }
  }

  std::vector<Cell> slots_;
  std::size_t size_ = 0;
};

}  // namespace pcl_rms::detail
