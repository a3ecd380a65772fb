#pragma once

#include <array>
#include <vector>

#include "kernels/point.h"

namespace pcl_rms::detail {

/// Where a run's points are measured from.
struct Frame {
  /// In the cloud's coordinates. Zero, unless those are doubles far from zero: then it is a
  /// corner of the lattice near the cloud's first points.
  std::array<double, 3> origin{};
  std::array<double, 3> sensor{};  ///< About the origin.
};

/// What steps 1 and 2 make of a cloud.
struct Voxels {
  Buffer<Point> points;  ///< In input order, each with its input index.
  Frame frame;
  std::array<float, 3> sides{};
  float leaf = 0;  ///< The longest of those.
  /// The scale of the surfaces. It is less than `leaf` where one side is far the longest, as to
  /// flatten a cloud, lest a neighbourhood hold most of the voxels.
  float surface_leaf = 0;
};

/// Places among Voxels::points, as opposed to indices of the input.
using Positions = std::vector<int>;

}  // namespace pcl_rms::detail
