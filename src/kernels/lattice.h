#pragma once
// Steps 1 and 2 for one point: is it a candidate, and in which cell?

#include <array>
#include <cmath>
#include <cstdint>
#include <limits>

#include "kernels/point.h"

namespace pcl_rms::detail {

// A key packs a cell as 22 bits of y, 20 of z and 22 of x, each with half its range added. The
// limits keep a key's upper half from being zero or one of the two marks.
constexpr int kBiasXY = 1 << 21;
constexpr int kBiasZ = 1 << 19;
constexpr float kLimitXY = kBiasXY - 8;
constexpr float kLimitZ = kBiasZ - 8;
constexpr int kShiftZ = 22;
constexpr int kShiftY = 42;
constexpr std::uint32_t kNoCandidate = 0xFFFFFFFF;  ///< Upper half of a key: step 1 drops it.
constexpr std::uint32_t kFarCell = 0xFFFFFFFE;      ///< Upper half: the cell does not fit a key.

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

  std::uint64_t key(const Point& p) const {
    if (!isCandidate(p)) {
      return std::uint64_t{kNoCandidate} << 32;
    }
    const Cell c{p.x * inverse_leaf[0], p.y * inverse_leaf[1], p.z * inverse_leaf[2]};
    if (std::abs(c[0]) >= kLimitXY || std::abs(c[1]) >= kLimitXY || std::abs(c[2]) >= kLimitZ) {
      return std::uint64_t{kFarCell} << 32;
    }
    const auto field = [](float value, int bias) {  // Plain x86-64 has no instruction for floor.
      const int whole = static_cast<int>(value);
      return static_cast<std::uint64_t>(static_cast<std::uint32_t>(
          whole - static_cast<int>(static_cast<float>(whole) > value) + bias));
    };
    return field(c[0], kBiasXY) | field(c[2], kBiasZ) << kShiftZ | field(c[1], kBiasXY) << kShiftY;
  }

  std::array<float, 3> inverse_leaf;
  std::array<float, 3> sensor{};
  float min_squared = 0;
  float max_squared = std::numeric_limits<float>::infinity();
};

}  // namespace pcl_rms::detail
