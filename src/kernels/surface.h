#pragma once

#include <algorithm>
#include <array>

#include "kernels/chunk.h"

namespace pcl_rms::detail {

/// The plane through the neighbourhood of each of some points. Lengths are in leaves.
struct Surfaces {
  /// Fewer points than this have no surface, nor have points that are narrower than this variance.
  static constexpr float kFewestPoints = 6;
  static constexpr float kLeastWidth = 0.1F;

  static std::array<Buffer<float> Surfaces::*, 9> columns() {
    using S = Surfaces;
    return {&S::x, &S::y, &S::z, &S::gap, &S::thickness, &S::width, &S::count, &S::rim, &S::fill};
  }

  void resize(std::size_t size) {
    for (const auto column : columns()) {
      (this->*column).resize(paddedCount(size));
    }
  }

  bool exists(std::size_t i) const { return width[i] > 0; }
  /// The variance across a surface over that along it, which is about twice the width. A point off
  /// its plane is as uncertain as a rough plane.
  float roughness(std::size_t i) const { return (thickness[i] + gap[i] * gap[i]) / (2 * width[i]); }

  Buffer<float> x, y, z;  ///< The unit normal, of either sign.
  Buffer<float> gap;      ///< From the point to the plane, along the normal.
  Buffer<float>
      thickness;        ///< The variance along the normal, allowing for the three points fitted.
  Buffer<float> width;  ///< The lesser variance within the plane; 0 if there is no surface.
  Buffer<float> count;  ///< Of the neighbourhood's points.
  Buffer<float> rim;    ///< The squared distance to their mean, in half radii.
  Buffer<float> fill;   ///< The width in half radii: 1 for a full disc.
};

/// The middle and the size of a scan's surfaces. About the one and in units of the other, a
/// rotation and a translation that move the points alike weigh alike.
struct Pivot {
  std::array<float, 3> centre;
  float inverse_size;
  float longest;  ///< A stray point's lever is cut to this many sizes along each axis.
};

/// Points with their surfaces and their weights, each padded to kMaxLanes.
struct WeightedSurfaces {
  const Point* points;
  const Surfaces& surfaces;
  const float* weights;
  Pivot pivot;
};

/// Sums in which point i has a share of lane i % kMaxLanes, whatever the width of the kernel.
template <std::size_t Terms>
using LaneSums = std::array<std::array<float, kMaxLanes>, Terms>;

}  // namespace pcl_rms::detail
