#pragma once
// The arithmetic of a neighbourhood, which every engine and instruction set follows to the bit.
//
// The neighbour test is float arithmetic without fused multiply-add. Each offset is then rounded to
// a whole number of quanta and summed as an integer, so the order of the neighbours cannot matter.
// Rounding is one addition: floats near a bias of 3 * 2^e are one quantum, 2^(e - 22), apart, and
// so are their bit patterns.

#include <array>
#include <cmath>
#include <cstdint>
#include <cstring>

#include "kernels/point.h"

namespace pcl_rms::detail {

constexpr int kOffsetTerms = 3;  ///< x, y, z
constexpr int kMomentTerms = 9;  ///< and xx, xy, xz, yy, yz, zz

template <typename To, typename From>
To bitCast(From from) {
  To to;
  std::memcpy(&to, &from, sizeof to);
  return to;
}

constexpr std::int32_t kExponentBits = 0x7F800000;

/// The least power of two above the radius: no offset reaches it.
inline float offsetBound(float radius) {
  return 2 * bitCast<float>(bitCast<std::int32_t>(radius) & kExponentBits);
}

/// A term stays below this many quanta.
constexpr float kQuantaPerBound = 1 << 22;

struct Offset {
  Offset(const Point& from, const Point& to)
      : x(to.x - from.x), y(to.y - from.y), z(to.z - from.z) {}

  bool isWithin(float radius) const { return x * x + y * y + z * z < radius * radius; }

  /// Meaningful only within the radius.
  std::int32_t quanta(int term, float radius) const {
    const std::array<float, kMomentTerms> values{x, y, z, x * x, x * y, x * z, y * y, y * z, z * z};
    const float bound = offsetBound(radius);
    const float bias = 3 * (term < kOffsetTerms ? bound : bound * bound);
    return bitCast<std::int32_t>(bitCast<std::uint32_t>(values[term] + bias) -
                                 bitCast<std::uint32_t>(bias));
  }

  float x, y, z;
};

/// Sums over the points within a radius of a centre, which is itself among them.
template <int Terms>
struct NeighbourSum {
  void add(const Point& centre, float radius, const Point& other) {
    if (const Offset offset(centre, other); offset.isWithin(radius)) {
      for (int term = 0; term < Terms; ++term) {
        quanta[term] += offset.quanta(term, radius);
      }
      ++count;
    }
  }

  std::array<std::int64_t, Terms> quanta{};
  int count = 0;
};

/// Step 4 from the summed offsets, in quanta, of `count` points including the centre.
inline float flowValue(float x, float y, float z, int count, float radius) {
  const float others = static_cast<float>(count - static_cast<int>(count > 1));
  return std::sqrt(x * x + y * y + z * z) / others * (offsetBound(radius) * (1 / kQuantaPerBound));
}

}  // namespace pcl_rms::detail
