// What a run tells of its surfaces. It is worked out when it is first asked for.

#include <pcl_rms/detail/registration/coarse_stage.h>

#include <algorithm>
#include <mutex>
#include <optional>
#include <vector>

#include "picking/sort_distinct.h"
#include "samplers/run.h"
#include "surfaces/covariances.h"
#include "surfaces/degeneracy.h"

namespace pcl_rms::detail {
namespace {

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
  const float factor = roughnessFactorOf(surfacesOf(*this));
  forEachSurface(*this, set,
                 [&](const Surfaces& s, std::size_t i, const Point& /*p*/, std::size_t rank) {
                   writeCovariance(s, i, factor, matrices + 9 * rank);
                 });
}

std::vector<Probe> Workspace::probes() const {
  const std::lock_guard lock(mutex_);
  std::vector<Probe> probes;
  if (count(PointSet::Voxelized) == 0) {
    return probes;
  }
  SurfaceFinder& finder = surfacesOf(*this);
  const Surfaces& s = finder.at(finder.probePlaces());
  for (const int place : finder.probePlaces()) {
    const std::size_t i = probes.size();
    probes.push_back({voxelizedPoint(finder.points()[place].index),
                      {s.x[i], s.y[i], s.z[i]},
                      s.exists(i) ? varianceAcross(s.roughness(i), 1) : 1});
  }
  return probes;
}

FitProblem probesOf(const Job& job) {
  const double leaf = voxelize(job, 0, Kept::FirstOrLast).leaf;
  return {job.workspace.probes(), leaf, nullptr};
}

Constraints Workspace::constraints() const {
  const std::lock_guard lock(mutex_);
  std::optional<Constraints>& known = parts().constraints;
  if (!known && count(PointSet::Voxelized) > 0) {
    known = constraintsOf(parts().voxels, surfacesOf(*this));
  }
  return known.value_or(Constraints());
}

}  // namespace pcl_rms::detail
