#pragma once
// Steps 1 and 2 for one point: is it a candidate, and in which cell?

#include <array>
#include <cmath>
#include <cstdint>
#include <limits>

#include "kernels/point.h"

namespace pcl_rms::detail {

// A key packs a cell as 20 bits for each axis, with half that range added. Its lower half has x and
// 12 bits of z; its upper half has y, the rest of z, and a bit that keeps it from being zero.
constexpr int kCellBits = 20;
constexpr std::uint32_t kCellBias = 1 << (kCellBits - 1);
constexpr std::uint32_t kInUse = 1 << 30;
/// The three lowest bits of each axis: the cell's place in its brick of 8 x 8 x 8.
constexpr std::uint64_t kWithinBrick = 7 | 7 << kCellBits | std::uint64_t{7} << 32;
/// Upper halves of keys: the cell fits no key or is infinite, and step 1 drops the point.
constexpr std::uint32_t kFarCell = 0xFFFFFFFF;
constexpr std::uint32_t kNoCandidate = kFarCell - 1;

/// The top bit of the difference between two cells' mixes says whether they keep different ends.
/// It is linear, so it does not change if both move, and these factors leave no short period.
constexpr std::uint32_t kLowMix = 0x9E3779B1;
constexpr std::uint32_t kHighMix = 0xC13FA9A9;
constexpr std::uint32_t kYBits = (1 << kCellBits) - 1;

using Cell = std::array<float, 3>;

struct Lattice {
  explicit Lattice(const std::array<float, 3>& leaf)
      : inverse_leaf{1.0F / leaf[0], 1.0F / leaf[1], 1.0F / leaf[2]} {}

  bool limitsRange() const { return min_squared > 0 || std::isfinite(max_squared); }

  bool isCandidate(const Point& p) const {
    const float x = p.x - sensor[0];
    const float y = p.y - sensor[1];
    const float z = p.z - sensor[2];
    const float squared = x * x + y * y + z * z;
    return std::isfinite(p.x) && std::isfinite(p.y) && std::isfinite(p.z) &&
           squared >= min_squared && squared <= max_squared;
  }

  Cell cell(const Point& p) const {
    return {std::floor(p.x * inverse_leaf[0]), std::floor(p.y * inverse_leaf[1]),
            std::floor(p.z * inverse_leaf[2])};
  }

  std::array<float, 3> inverse_leaf;
  std::array<float, 3> sensor{};
  float min_squared = 0;
  float max_squared = std::numeric_limits<float>::infinity();
};

}  // namespace pcl_rms::detail
