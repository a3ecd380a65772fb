#pragma once
// Cells as numbers, for the points of a run's voxels.

#include <array>
#include <cstdint>

#include "kernels/point.h"

namespace pcl_rms::detail {

/// Numbers the cells of a cloud that is not too wide for that.
struct Numbering {
  std::int64_t operator()(const Point& p) const {
    const std::int64_t cell = static_cast<std::int64_t>((p.x - low[0]) * scale[0]) +
                              static_cast<std::int64_t>((p.y - low[1]) * scale[1]) * stride[0];
    return scale[2] > 0 ? cell + static_cast<std::int64_t>((p.z - low[2]) * scale[2]) * stride[1]
                        : cell;
  }

  std::array<double, 3> low, scale;
  std::array<std::int64_t, 2> stride;
};

/// x86-64's base has no instruction for it, and the compiler's own would be a call. Where there is
/// one, the compiler knows this form.
inline std::uint32_t setBits(std::uint64_t word) {
  word -= word >> 1 & 0x5555555555555555;
  word = (word & 0x3333333333333333) + (word >> 2 & 0x3333333333333333);
  return ((word + (word >> 4)) & 0x0F0F0F0F0F0F0F0F) * 0x0101010101010101 >> 56;
}

/// A bit for each numbered cell, which is set if it is occupied.
struct CellBits {
  /// The number of occupied cells before this one.
  std::uint32_t rankOf(std::uint32_t cell) const {
    return before[cell / 64] + setBits(words[cell / 64] & ((std::uint64_t{1} << cell % 64) - 1));
  }

  Buffer<std::uint64_t> words;
  Buffer<std::uint32_t> before;  ///< The set bits before each word.
};

/// Weighs a cell's x, y and z in its hash.
constexpr std::array<std::uint32_t, 3> kHashFactors{0x9E3779B1U, 0xC13FA9A9U, 0x91E10DA5U};

}  // namespace pcl_rms::detail
