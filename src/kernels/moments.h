#pragma once

#include "kernels/neighbour_sum.h"

namespace pcl_rms::detail {

/// The sums over the offsets d from one centre to its neighbours. They round as those of the
/// kernel that holds a centre in each lane, if the neighbours come in the same order.
struct Moments {
  using Quad = float __attribute__((vector_size(16)));
  using Bits = std::int32_t __attribute__((vector_size(16)));

  /// A point's index is cleared: as a float it is a denormal, which some CPUs are slow on.
  static Quad coordinatesOf(const Point& p) { return Quad(bitCast<Bits>(p) & Bits{-1, -1, -1, 0}); }

  void add(Quad centre, float squared_radius, const Point& other) {
    const Quad offset = coordinatesOf(other) - centre;
    const Quad square = offset * offset;
    const float distance = square[0] + square[1] + square[2];
    const Bits near = distance - Quad{} < squared_radius;
    const auto d = Quad((Bits(offset) | Bits(Quad{0, 0, 0, 1})) & near);
    offsets += d;
    squares += d * d;
    products += d * Quad{d[1], d[2], d[0], d[3]};
  }

  Quad offsets{};   ///< x, y, z and the count.
  Quad squares{};   ///< xx, yy and zz.
  Quad products{};  ///< xy, yz and zx.
};

}  // namespace pcl_rms::detail
