#pragma once
// A box of cells that are numbered along x, then y, then z.

#include <array>
#include <cstdint>

#include "kernels/chunk.h"

namespace pcl_rms::detail {

/// Of finite points, lane by lane.
struct alignas(64) LaneBounds {
  std::array<std::array<float, kMaxLanes>, 3> low, high;
};

struct DenseCells {
  /// Of a point that is not finite.
  static constexpr std::uint32_t kNone = 0xFFFFFFFF;
  /// A run of points in one cell ends at every multiple of this, at the latest.
  static constexpr std::size_t kLongestRun = 32;

  std::array<float, 3> inverse_leaf;
  std::array<std::uint32_t, 3> low;
  std::uint32_t y_step, z_step;
};

/// Which of 32 numbers occur, and how many below them do.
struct RankWord {
  std::uint32_t bits, before;
};

/// The cells of a chunk's points, after kMaxLanes others.
using ChunkCells = std::array<std::uint32_t, kMaxLanes + Chunk::kMostPoints>;

}  // namespace pcl_rms::detail
