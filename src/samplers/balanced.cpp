#include <pcl_rms/detail/balanced.h>
#include <pcl_rms/detail/stride.h>

#include <algorithm>
#include <numeric>

#include "picking/systematic_draw.h"
#include "samplers/run.h"
#include "surfaces/normal_spread.h"

namespace pcl_rms::detail {
namespace {

/// A direction is starved if a smaller share of the scan than this resists a move along it.
constexpr float kFairShare = 0.2F;
/// The probes are few, so the whole scan is looked at if they come within this factor of it.
constexpr float kProbeMargin = 1.25F;
/// Of a surface's width. One that is thinner than the first is a plane; one that is thicker than
/// the second has more than a sensor's noise across it, as a corner or a bush does.
constexpr float kThickestPlane = 0.3F;
constexpr float kThinnestRough = 0.15F;
/// With two candidates for each pick, the rough ones at this chance are all taken while they are
/// under a quarter of the scan.
constexpr std::size_t kCandidatesPerPick = 2;
constexpr float kRoughChance = 3;

struct BalancedSteps {
  Positions picks;
  Places candidates;
  Buffer<float> chances;
  SystematicDraw draw;
};

/// Which of some points resist a move along each of the two weakest directions.
class Resistance {
 public:
  Resistance(const Surfaces& surfaces, std::size_t size) : surfaces_(surfaces), size_(size) {
    NormalSpread spread;
    for (std::size_t i = 0; i < size; ++i) {
      spread.add(surfaces, i, isPlane(i) ? 1 : 0);
    }
    axes_ = spread.axes();
  }

  /// Foliage and poles resist every move, so a vehicle's back among trees is never the only
  /// constraint.
  bool resists(std::size_t i, std::size_t axis) const {
    constexpr float kLeastSquaredSine = 0.05F;  // Of 13 degrees.
    const auto& [x, y, z] = axes_[axis].direction;
    const float sine = surfaces_.x[i] * x + surfaces_.y[i] * y + surfaces_.z[i] * z;
    return !isPlane(i) || sine * sine > kLeastSquaredSine;
  }

  /// The share that resists. Points without a surface count only if `of_all`.
  float share(std::size_t axis, bool of_all) const {
    std::size_t counted = 0;
    std::size_t resisting = 0;
    for (std::size_t i = 0; i < size_; ++i) {
      const bool counts = of_all || surfaces_.exists(i);
      counted += static_cast<std::size_t>(counts);
      resisting += static_cast<std::size_t>(counts && resists(i, axis));
    }
    return static_cast<float>(resisting) / static_cast<float>(std::max<std::size_t>(counted, 1));
  }

 private:
  bool isPlane(std::size_t i) const {
    return surfaces_.exists(i) && surfaces_.thickness[i] <= kThickestPlane * surfaces_.width[i];
  }

  const Surfaces& surfaces_;
  std::size_t size_;
  std::array<NormalSpread::Axis, 3> axes_;
};

/// From the probes alone, so that most scans need not all their planes.
bool mayStarve(SurfaceFinder& finder) {
  const Resistance probes(finder.probes(), finder.probePlaces().size());
  return std::min(probes.share(0, false), probes.share(1, false)) < kProbeMargin * kFairShare;
}

/// All the points that resist a starved direction gain alike, so no object has a larger part in
/// that direction than it has among all the voxels.
void favourStarved(SurfaceFinder& finder, Buffer<float>& chances) {
  constexpr float kLargestGain = 8;  // Or a few stray points would fill a direction's share.
  const Resistance resistance(finder.all(), finder.size());
  chances.assign(finder.size(), 1);
  for (std::size_t axis = 0; axis < 2; ++axis) {
    const float gain =
        kFairShare / std::max(resistance.share(axis, true), kFairShare / kLargestGain);
    for (std::size_t i = 0; gain > 1 && i < chances.size(); ++i) {
      chances[i] = std::max(chances[i], resistance.resists(i, axis) ? gain : 1);
    }
  }
}

/// From a poor guess, a wall matches the wrong wall as firmly as the right one. Foliage, poles and
/// corners still pull the right way, so of twice as many points as are wanted they get the better
/// chance.
void favourRough(const Surfaces& surfaces, std::size_t size, Buffer<float>& chances) {
  chances.resize(size);
  for (std::size_t i = 0; i < size; ++i) {
    chances[i] = surfaces.exists(i) && surfaces.thickness[i] > kThinnestRough * surfaces.width[i]
                     ? kRoughChance
                     : 1;
  }
}

}  // namespace

void sampleBalanced(const Job& job, int count) {
  auto& [picks, candidates, chances, draw] = ownSteps<BalancedSteps>(job);
  if (voxelize(job, count, Kept::FirstOrLast).points.empty()) {
    return;
  }
  SurfaceFinder& finder = surfacesOf(job.workspace);
  const std::size_t wanted = limitedCount(count, finder.size(), job.settings);
  if (wanted < finder.size() && mayStarve(finder)) {
    favourStarved(finder, chances);
    picks = draw.draw(chances.data(), finder.size(), wanted);
  } else if (wanted < finder.size()) {
    placeEvenly(finder.size(), std::min(finder.size(), kCandidatesPerPick * wanted), candidates);
    favourRough(finder.fineAt(candidates), candidates.size(), chances);
    picks = draw.draw(chances.data(), candidates.size(), wanted);
    for (int& pick : picks) {
      pick = candidates[pick];
    }
  } else {
    picks.resize(wanted);
    std::iota(picks.begin(), picks.end(), 0);
  }
  job.workspace.parts().places.assign(picks.begin(), picks.end());
  for (int& pick : picks) {
    pick = finder.points()[pick].index;
  }
  keepAsSample(job, picks);
}

}  // namespace pcl_rms::detail
