// The surfaces of the sampled or the voxelized points, as users get them.

#include <algorithm>
#include <cmath>

#include "picking/sort_distinct.h"
#include "samplers/run.h"
#include "surfaces/normal_spread.h"

namespace pcl_rms::detail {
namespace {

/// The variance across a surface, where that along it is 1. The roughest stay thick at any
/// bluntness.
float varianceAcross(float roughness, float bluntness) {
  constexpr float kThinnest = 1e-3F;  // As in PCL's GICP.
  const float squared = std::min(roughness, 1.0F) * std::min(roughness, 1.0F);
  return std::min(1.0F, kThinnest + roughness * std::max(bluntness, squared * squared));
}

/// How much of a surface's roughness counts. In GICP every match also pulls a little along its
/// surface, toward where the sensor's rings coincide. If all that resists a direction is small
/// ledges and corners, which are rough, then that pull wins and the pose stands still. So their
/// roughness is discounted until the weakest direction is held well.
float bluntnessOf(SurfaceFinder& finder) {
  constexpr double kLeastHold = 15;  // Times the pull along the surfaces.
  constexpr int kMostHalvings = 10;
  const Surfaces& pilots = finder.pilots();
  const std::size_t count = finder.pilotPlaces().size();
  float bluntness = 1;
  for (int halving = 0; halving < kMostHalvings; ++halving, bluntness /= 2) {
    NormalSpread hold;
    double pull = 0;
    for (std::size_t i = 0; i < count; ++i) {
      if (pilots.exists(i)) {
        hold.add(pilots, i, 1 / varianceAcross(pilots.roughness(i), bluntness));
        ++pull;
      }
    }
    if (hold.axes()[0].strength >= kLeastHold * pull) {
      break;
    }
  }
  return bluntness;
}

/// Gives each picked voxel its rank, and lists their places in ascending order.
void placePicks(Workspace::Parts& run) {
  const SurfaceFinder& finder = run.surface_finder;
  run.ranks.resize(finder.size());
  if (run.places.empty()) {
    std::fill(run.ranks.begin(), run.ranks.end(), -1);
  }
  for (std::size_t rank = 0; rank < run.picks.size(); ++rank) {
    run.ranks[run.picks[rank]] = static_cast<int>(rank);
  }
  if (!run.places.empty()) {
    sortDistinct(run.places, finder.size(), run.marks);
    return;
  }
  run.places.resize(run.picks.size() + 1);
  std::size_t count = 0;
  for (std::size_t place = 0; place < finder.size(); ++place) {
    run.places[count] = static_cast<int>(place);
    count += static_cast<std::size_t>(run.ranks[finder.points()[place].index] >= 0);
  }
  run.places.pop_back();
}

/// Calls use(surfaces, i, point, rank) for each of the points, with its rank in input order.
template <typename Use>
void forEachSurface(const Workspace& workspace, PointSet set, const Use& use) {
  Workspace::Parts& run = workspace.parts();
  SurfaceFinder& finder = surfacesOf(workspace);
  const Point* points = finder.points();
  if (set == PointSet::Voxelized) {
    const Surfaces& surfaces = finder.all();
    for (std::size_t i = 0; i < finder.size(); ++i) {
      use(surfaces, i, points[i], points[i].index);
    }
    return;
  }
  placePicks(run);
  const Surfaces& surfaces = finder.at(run.places);
  for (std::size_t i = 0; i < run.places.size(); ++i) {
    use(surfaces, i, points[run.places[i]], run.ranks[points[run.places[i]].index]);
  }
}

SampleSurface surfaceAt(const Surfaces& s, std::size_t i, const Point& p, const Frame& frame) {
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

}  // namespace

std::vector<SampleSurface> Workspace::sampleSurfaces() const {
  const std::lock_guard lock(mutex_);
  std::vector<SampleSurface> surfaces(count(PointSet::Sample));
  if (!surfaces.empty()) {
    forEachSurface(*this, PointSet::Sample,
                   [&](const Surfaces& s, std::size_t i, const Point& p, int rank) {
                     surfaces[rank] = surfaceAt(s, i, p, parts().voxels.frame);
                   });
  }
  return surfaces;
}

void Workspace::covariances(PointSet set, double* matrices) const {
  const std::lock_guard lock(mutex_);
  const float bluntness = bluntnessOf(surfacesOf(*this));
  forEachSurface(
      *this, set, [&](const Surfaces& s, std::size_t i, const Point& /*p*/, std::size_t rank) {
        const double flatness = s.exists(i) ? 1.0 - varianceAcross(s.roughness(i), bluntness) : 0;
        const std::array<double, 3> n{s.x[i], s.y[i], s.z[i]};
        for (std::size_t a = 0; a < 3; ++a) {
          for (std::size_t b = 0; b < 3; ++b) {
            matrices[9 * rank + 3 * a + b] = (a == b ? 1 : 0) - flatness * (n[a] * n[b]);
          }
        }
      });
}

std::vector<Probe> Workspace::probes() const {
  const std::lock_guard lock(mutex_);
  std::vector<Probe> probes;
  if (count(PointSet::Voxelized) == 0) {
    return probes;
  }
  SurfaceFinder& finder = surfacesOf(*this);
  const Surfaces& s = finder.at(finder.pilotPlaces());
  for (const int place : finder.pilotPlaces()) {
    const std::size_t i = probes.size();
    probes.push_back(
        {voxelizedPoint(finder.points()[place].index),
         {s.x[i], s.y[i], s.z[i]},
         s.exists(i) ? varianceAcross(s.roughness(i), 1) : 1,
         static_cast<std::size_t>(parts().voxels.points[finder.points()[place].index].index)});
  }
  return probes;
}

}  // namespace pcl_rms::detail
