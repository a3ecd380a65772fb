#pragma once
// The arithmetic of the flow, which every engine and instruction set follows to the bit.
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

/// An offset stays below this many quanta.
constexpr float kQuantaPerBound = 1 << 22;

/// Sums the offsets to the points within a radius of a centre, which is itself among them.
struct NeighbourSum {
  void add(const Point& centre, float radius, const Point& other) {
    const std::array<float, 3> d{other.x - centre.x, other.y - centre.y, other.z - centre.z};
    if (d[0] * d[0] + d[1] * d[1] + d[2] * d[2] < radius * radius) {
      const float bias = 3 * offsetBound(radius);
      for (std::size_t axis = 0; axis < 3; ++axis) {
        quanta[axis] += bitCast<std::int32_t>(d[axis] + bias) - bitCast<std::int32_t>(bias);
      }
      ++count;
    }
  }

  /// Step 4.
  float flow(float radius) const {
    const auto x = static_cast<float>(quanta[0]);
    const auto y = static_cast<float>(quanta[1]);
    const auto z = static_cast<float>(quanta[2]);
    const auto others = static_cast<float>(count - static_cast<int>(count > 1));
    return std::sqrt(x * x + y * y + z * z) / others *
           (offsetBound(radius) * (1 / kQuantaPerBound));
  }

  std::array<std::int64_t, 3> quanta{};
  int count = 0;
};

}  // namespace pcl_rms::detail
