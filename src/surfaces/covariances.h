#pragma once
// What users get of a surface: a covariance for GICP, and a normal.

#include <pcl_rms/detail/core.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "surfaces/normal_spread.h"
#include "surfaces/surface_finder.h"

namespace pcl_rms::detail {

/// The variance across a surface, where that along it is 1. The roughest stay thick at any factor.
inline float varianceAcross(float roughness, float factor) {
  constexpr float kThinnest = 1e-3F;  // As in PCL's GICP.
  const float squared = std::min(roughness, 1.0F) * std::min(roughness, 1.0F);
  return std::min(1.0F, kThinnest + roughness * std::max(factor, squared * squared));
}

/// How much of a surface's roughness counts. In GICP every match also pulls a little along its
/// surface, toward where the sensor's rings coincide. If all that resists a direction is small
/// ledges and corners, which are rough, then that pull wins and the pose stands still. So their
/// roughness is discounted until the weakest direction is well constrained.
inline float roughnessFactorOf(SurfaceFinder& finder) {
  constexpr double kLeastConstraint = 15;  // Times the pull along the surfaces.
  constexpr int kMostHalvings = 10;
  const Surfaces& probes = finder.probes();
  const std::size_t count = finder.probePlaces().size();
  float factor = 1;
  for (int halving = 0; halving < kMostHalvings; ++halving, factor /= 2) {
    NormalSpread information;
    double pull = 0;
    for (std::size_t i = 0; i < count; ++i) {
      if (probes.exists(i)) {
        information.add(probes, i, 1 / varianceAcross(probes.roughness(i), factor));
        ++pull;
      }
    }
    if (information.axes()[0].strength >= kLeastConstraint * pull) {
      break;
    }
  }
  return factor;
}

/// Writes a 3 x 3 matrix.
inline void writeCovariance(const Surfaces& s, std::size_t i, float factor, double* matrix) {
  const double flatness = s.exists(i) ? 1.0 - varianceAcross(s.roughness(i), factor) : 0;
  const std::array<double, 3> n{s.x[i], s.y[i], s.z[i]};
  for (std::size_t a = 0; a < 3; ++a) {
    for (std::size_t b = 0; b < 3; ++b) {
      matrix[3 * a + b] = (a == b ? 1 : 0) - flatness * (n[a] * n[b]);
    }
  }
}

inline SampleSurface surfaceAt(const Surfaces& s, std::size_t i, const Point& p,
                               const Frame& frame) {
  if (!s.exists(i)) {
    return {false, {NAN, NAN, NAN}, NAN};
  }
  const double toward = s.x[i] * (frame.sensor[0] - p.x) + s.y[i] * (frame.sensor[1] - p.y) +
                        s.z[i] * (frame.sensor[2] - p.z);
  const float sign = toward < 0 ? -1 : 1;
  return {true,
          {sign * s.x[i], sign * s.y[i], sign * s.z[i]},
          s.thickness[i] / (s.thickness[i] + 2 * s.width[i])};
}

}  // namespace pcl_rms::detail
