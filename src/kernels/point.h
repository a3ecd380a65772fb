#pragma once

#include <array>
#include <memory>
#include <utility>
#include <vector>

namespace pcl_rms::detail {

/// A position about the run's local origin, and what it stands for. Laid out as pcl::PointXYZ.
struct Point {
  float x, y, z;
  int index;
};

inline bool isFinite(float x, float y, float z) { return 0 * x + 0 * y + 0 * z == 0; }

inline double squaredDistance(const Point& p, const std::array<double, 3>& to) {
  const double x = p.x - to[0];
  const double y = p.y - to[1];
  const double z = p.z - to[2];
  return x * x + y * y + z * z;
}

template <typename T>
struct NoFillAllocator : std::allocator<T> {
  template <typename U>
  struct rebind {                      // NOLINT(readability-identifier-naming): the standard's name
    using other = NoFillAllocator<U>;  // NOLINT(readability-identifier-naming)
  };
  template <typename U>
  void construct(U* place) {
    ::new (static_cast<void*>(place)) U;
  }
};

/// A vector whose resize() does not write zeros that are about to be overwritten.
template <typename T>
using Buffer = std::vector<T, NoFillAllocator<T>>;

}  // namespace pcl_rms::detail
