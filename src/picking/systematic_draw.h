#pragma once

#include <algorithm>
#include <cstdint>

#include "kernels/neighbour_sum.h"
#include "voxels/voxels.h"

namespace pcl_rms::detail {

/// Draws at even steps along the order of some scores.
class SystematicDraw {
 public:
  /// Exactly `count` of the `size` places, each with a chance in proportion to its score but at
  /// most 1. Scores are rounded to integers, so that no rounding can lose a pick.
  Positions& draw(const float* scores, std::size_t size, std::uint64_t count) {
    std::int32_t largest_bits = bitCast<std::int32_t>(1e-30F);  // They order as the scores do.
    for (std::size_t i = 0; i < size; ++i) {
      largest_bits = std::max(largest_bits, bitCast<std::int32_t>(scores[i]));
    }
    const float scale = kLargestWeight / bitCast<float>(largest_bits);
    weights_.resize(size);
    std::uint64_t total = 0;
    for (std::size_t i = 0; i < size; ++i) {
      weights_[i] = 1 + static_cast<std::int32_t>(scores[i] * scale);
      total += weights_[i];
    }

    places_.resize(count + 1);
    int* out = places_.data();
    // Taking a point whose chance reaches 1 raises the chances of the others.
    for (std::uint64_t heaviest = kLargestWeight + 2; count > 0 && heaviest * count >= total;) {
      heaviest = 0;
      for (std::size_t i = 0; i < size && count > 0; ++i) {
        if (weights_[i] * count >= total) {
          *out++ = static_cast<int>(i);
          total -= weights_[i];
          weights_[i] = 0;
          --count;
        }
        heaviest = std::max<std::uint64_t>(heaviest, weights_[i]);
      }
    }
    std::uint64_t passed = total / 2;
    for (std::size_t i = 0; i < size && count > 0; ++i) {  // No branch: none could be predicted.
      passed += weights_[i] * count;
      const auto taken = static_cast<std::uint64_t>(passed >= total);
      *out = static_cast<int>(i);
      out += taken;
      passed -= total & -taken;
    }
    places_.pop_back();
    return places_;
  }

 private:
  static constexpr int kLargestWeight = 1 << 24;

  Buffer<std::uint32_t> weights_;
  Positions places_;
};

}  // namespace pcl_rms::detail
