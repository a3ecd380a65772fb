// The surfaces of the sampled points, as users get them.

#include <algorithm>
#include <cmath>

#include "run.h"

namespace pcl_rms::detail {
namespace {

SampleSurface surfaceAt(const Surfaces& s, std::size_t i, const Point& p, const Frame& frame) {
  constexpr double kThinnest = 1e-3;  // As in PCL's GICP.
  if (!s.exists(i)) {
    return {false, {NAN, NAN, NAN}, NAN, {1, 0, 0, 0, 1, 0, 0, 0, 1}};
  }
  std::array<float, 3> n{s.x[i], s.y[i], s.z[i]};
  if (n[0] * (frame.sensor[0] - p.x) + n[1] * (frame.sensor[1] - p.y) +
          n[2] * (frame.sensor[2] - p.z) <
      0) {
    n = {-n[0], -n[1], -n[2]};
  }
  // A point off its plane is as uncertain as a rough plane. The width is about half of the variance
  // within the plane, against which the curvature is measured.
  const float roughness = s.thickness[i] + s.gap[i] * s.gap[i];
  const double across = std::min(1.0, kThinnest + roughness / (2 * s.width[i]));
  SampleSurface surface{true, n, s.thickness[i] / (s.thickness[i] + 2 * s.width[i]), {}};
  for (std::size_t a = 0; a < 3; ++a) {
    for (std::size_t b = 0; b < 3; ++b) {
      surface.covariance[3 * a + b] = (a == b ? 1 : 0) - (1 - across) * n[a] * n[b];
    }
  }
  return surface;
}

}  // namespace

std::vector<SampleSurface> Workspace::sampleSurfaces() const {
  const Parts& run = parts();
  std::vector<SampleSurface> surfaces;
  if (run.picks.empty()) {
    return surfaces;
  }
  const SurfaceFinder& finder = surfacesOf(*this);
  Buffer<int> places(finder.size());
  for (std::size_t i = 0; i < finder.size(); ++i) {
    places[finder.points()[i].index] = static_cast<int>(i);
  }
  surfaces.reserve(run.picks.size());
  for (const int position : run.picks) {
    surfaces.push_back(surfaceAt(finder.surfaces(), places[position], run.voxels.points[position],
                                 run.voxels.frame));
  }
  return surfaces;
}

}  // namespace pcl_rms::detail
