#pragma once

#include <algorithm>
#include <cstdint>
#include <vector>

#include "kernels/point.h"

namespace pcl_rms::detail {

/// Appends exactly `count` positions, each with a chance in proportion to its score but at most 1,
/// at even steps along the order of the scores. There must be that many scores, all positive.
/// `scores` are rounded to integers in `weights`, so that no rounding can lose a pick.
inline void drawSystematically(const Buffer<float>& scores, std::uint64_t count,
                               Buffer<std::uint32_t>& weights, std::vector<int>& positions) {
  const float scale = (1 << 24) / *std::max_element(scores.begin(), scores.end());
  weights.resize(scores.size());
  std::uint64_t total = 0;
  for (std::size_t i = 0; i < scores.size(); ++i) {
    weights[i] = 1 + static_cast<std::uint32_t>(scores[i] * scale);
    total += weights[i];
  }
  // Taking a point whose chance reaches 1 raises the chances of the others.
  for (std::uint64_t before = count + 1; count < before;) {
    before = count;
    for (std::size_t i = 0; i < weights.size() && count > 0; ++i) {
      if (weights[i] * count >= total) {
        positions.push_back(static_cast<int>(i));
        total -= weights[i];
        weights[i] = 0;
        --count;
      }
    }
  }
  std::uint64_t passed = total / 2;
  for (std::size_t i = 0; i < weights.size() && count > 0; ++i) {
    passed += weights[i] * count;
    if (passed >= total) {
      positions.push_back(static_cast<int>(i));
      passed -= total;
    }
  }
}

}  // namespace pcl_rms::detail
