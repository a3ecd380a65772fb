#include <pcl_rms/detail/baselines.h>
#include <pcl_rms/detail/stride.h>

#include <algorithm>
#include <cmath>
#include <numeric>

#include "samplers/run.h"

namespace pcl_rms::detail {
namespace {

struct VoxelSteps {
  Voxelizer voxelizer;
  Buffer<Point> coarse;
  Positions picks;
};

/// Picks the first points of the cells of a leaf grown until at most `most` remain.
void growLeaf(const Voxels& voxels, std::size_t most, VoxelSteps& steps) {
  // Voxelizing the voxels again is ten times cheaper than the scan.
  Buffer<Point>& coarse = steps.coarse;
  const std::array<float, 3>& leaf = voxels.sides;
  const auto fits = [&](float factor) {
    const Lattice lattice({leaf[0] * factor, leaf[1] * factor, leaf[2] * factor});
    steps.voxelizer.voxelize(PointReader(voxels.points, lattice), 1, coarse);
    return coarse.size() <= most;
  };

  // Cells on either side of an axis never merge, so up to eight remain at any size.
  constexpr float kLargestFactor = 1e9;
  constexpr float kPrecision = 1.02F;
  float too_small = 1;
  float enough = 2;
  while (!fits(enough) && enough < kLargestFactor) {
    too_small = enough;
    enough *= 2;
  }
  while (enough > too_small * kPrecision) {
    const float middle = std::sqrt(too_small * enough);
    (fits(middle) ? enough : too_small) = middle;
  }
  fits(enough);
  keepEvenStride(coarse, most);
  steps.picks.clear();
  for (const Point& point : coarse) {
    steps.picks.push_back(point.index);
  }
}

/// Adds an even stride through the voxels that the ascending sample lacks, until it has `least`.
void fillUp(Positions& picks, std::size_t voxels, std::size_t least) {
  const std::size_t had = picks.size();
  const std::size_t others = voxels - had;
  std::size_t passed = 0;
  for (std::size_t i = 0; had + i < least; ++i) {
    const std::size_t other = i * others / (least - had);
    while (passed < had && static_cast<std::size_t>(picks[passed]) <= other + passed) {
      ++passed;
    }
    picks.push_back(static_cast<int>(other + passed));
  }
}

}  // namespace

void sampleVoxel(const Job& job) {
  auto& steps = ownSteps<VoxelSteps>(job);
  const Voxels& voxels = voxelize(job);
  if (voxels.points.size() <= static_cast<std::size_t>(job.settings.max_points)) {
    steps.picks.resize(voxels.points.size());
    std::iota(steps.picks.begin(), steps.picks.end(), 0);
  } else {
    growLeaf(voxels, job.settings.max_points, steps);
    fillUp(steps.picks, voxels.points.size(), job.settings.min_points);
  }
  keepAsSample(job, steps.picks);
}

}  // namespace pcl_rms::detail
