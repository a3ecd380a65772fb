#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <cstring>

#include "kernels/point.h"

namespace pcl_rms::detail {

/// The most points that a kernel works on at once. Arrays that it is given are padded to this.
constexpr std::size_t kMaxLanes = 16;

constexpr std::size_t paddedCount(std::size_t count) {
  return (count + kMaxLanes - 1) / kMaxLanes * kMaxLanes;
}

/// A stretch of input points where they lie, in one of the layouts that the kernels load.
struct Chunk {
  /// With their keys, this many points stay in the first-level cache.
  static constexpr std::size_t kMostPoints = 512;

  /// Packed coordinates follow each other, and a fourth value must be readable after them.
  /// Planes hold one coordinate of all the points, as the columns of a matrix do.
  enum class Layout { Floats, Doubles, FloatPlanes, DoublePlanes };

  static Chunk of(const Point* points, std::size_t count) {
    return {Layout::Floats, reinterpret_cast<const std::uint8_t*>(points), sizeof(Point),
            sizeof(float), count};
  }

  /// Its `index` is not set.
  Point operator[](std::size_t i) const {
    Point point;
    if (layout == Layout::Floats) {
      std::memcpy(&point, x + i * step, sizeof point);
      return point;
    }
    const auto read = [&](auto value, std::size_t axis) {
      std::memcpy(&value, x + i * step + axis * axis_step, sizeof value);
      return static_cast<float>(value - origin[axis]);
    };
    return layout == Layout::FloatPlanes ? Point{read(0.0F, 0), read(0.0F, 1), read(0.0F, 2), 0}
                                         : Point{read(0.0, 0), read(0.0, 1), read(0.0, 2), 0};
  }

  Layout layout;
  const std::uint8_t* x;           ///< Of the first point.
  std::size_t step;                ///< Bytes from one point to the next.
  std::size_t axis_step;           ///< Bytes from x to y, and from y to z.
  std::size_t count;               ///< A multiple of kMaxLanes.
  std::array<double, 3> origin{};  ///< Taken off doubles.
  /// Where the next chunk lies, if it is worth asking for ahead of its use; else null.
  const std::uint8_t* next = nullptr;
};

/// The cell keys of a chunk's points.
struct ChunkKeys {
  /// How far back or ahead a kernel may look for a point in the same cell. Outside the chunk it
  /// finds zeros.
  static constexpr std::size_t kHistory = 128;

  std::uint64_t get(std::size_t point) const {
    return std::uint64_t{high[kHistory + point]} << 32 | low[kHistory + point];
  }

  alignas(64) std::array<std::uint32_t, 2 * kHistory + Chunk::kMostPoints> low{};
  alignas(64) std::array<std::uint32_t, 2 * kHistory + Chunk::kMostPoints> high{};
};

/// Ascending positions in a chunk, with room for a kernel to write past the last.
using ChunkPlaces = std::array<std::uint16_t, Chunk::kMostPoints + kMaxLanes>;

/// The points of a chunk that may be the first of a cell that keeps its first, and the last of one
/// that keeps its last.
struct ChunkEnds {
  ChunkPlaces firsts, lasts;
  std::size_t first_count, last_count;
};

}  // namespace pcl_rms::detail
