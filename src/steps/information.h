#pragma once
// What a scan's surfaces say about its pose. In plain loops, so that every CPU rounds alike.

#include <algorithm>
#include <array>
#include <cmath>

#include "steps/surfaces.h"

namespace pcl_rms::detail {

using Vector6 = std::array<double, 6>;
using Matrix6 = std::array<Vector6, 6>;

/// The middle and the size of a scan's surfaces. About the one and in units of the other, a
/// rotation and a translation that move the points alike weigh alike.
struct Pivot {
  Pivot(const Point* points, const Buffer<Surface>& surfaces) {
    double trust = 0;
    for (std::size_t i = 0; i < surfaces.size(); ++i) {
      const double w = surfaces[i].trust;
      centre = {centre[0] + w * points[i].x, centre[1] + w * points[i].y,
                centre[2] + w * points[i].z};
      trust += w;
    }
    if (trust > 0) {
      centre = {centre[0] / trust, centre[1] / trust, centre[2] / trust};
      for (std::size_t i = 0; i < surfaces.size(); ++i) {
        size += surfaces[i].trust * squaredDistance(points[i], centre);
      }
      size = std::sqrt(size / trust);
    }
    size = size > 0 ? size : 1;
  }

  /// How the point's distance from its plane changes with a translation and a rotation.
  /// A stray point's lever is cut to `longest`.
  Vector6 row(const Point& p, const Surface& surface, double longest) const {
    const auto arm = [&, scale = 1 / size](float value, double middle) {
      return std::min(longest, std::max(-longest, (value - middle) * scale));
    };
    const double x = arm(p.x, centre[0]);
    const double y = arm(p.y, centre[1]);
    const double z = arm(p.z, centre[2]);
    const auto& n = surface.normal;
    return {n[0], n[1], n[2], y * n[2] - z * n[1], z * n[0] - x * n[2], x * n[1] - y * n[0]};
  }

  /// The sum of row row' over the points, weighted by their trust plus `floor`.
  Matrix6 information(const Point* points, const Buffer<Surface>& surfaces, double floor,
                      double longest) const {
    Matrix6 sum{};
    for (std::size_t i = 0; i < surfaces.size(); ++i) {
      const Vector6 j = row(points[i], surfaces[i], longest);
      for (std::size_t a = 0; a < 6; ++a) {
        const double weighted = (surfaces[i].trust + floor) * j[a];
        for (std::size_t b = 0; b < 6; ++b) {
          sum[a][b] += weighted * j[b];
        }
      }
    }
    return sum;
  }

  std::array<double, 3> centre{};
  double size = 0;
};

}  // namespace pcl_rms::detail
