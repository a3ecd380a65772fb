#include <pcl_rms/detail/baselines.h>

#include <algorithm>
#include <cmath>
#include <numeric>

#include "state.h"
#include "steps/stride.h"

namespace pcl_rms::detail {
namespace {

/// Leaves in the sample the first points of the cells of a leaf grown until at most `most` remain.
void growLeaf(State& state, const std::array<float, 3>& leaf, std::size_t most) {
  // Voxelizing the voxels again, numbered by position, is ten times cheaper than the scan.
  Buffer<Point>& numbered = state.scratch_points[0];
  Buffer<Point>& coarse = state.scratch_points[1];
  numbered.resize(state.voxels.size());
  for (std::size_t i = 0; i < numbered.size(); ++i) {
    numbered[i] = state.voxels[i];
    numbered[i].index = static_cast<int>(i);
  }
  const auto fits = [&](float factor) {
    const Lattice lattice({leaf[0] * factor, leaf[1] * factor, leaf[2] * factor});
    state.voxelizer.voxelize(numbered, lattice, coarse);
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
  for (const Point& point : coarse) {
    state.sample.push_back(point.index);
  }
}

/// Adds an even stride through the voxels that the ascending sample lacks, until it has `least`.
void fillUp(State& state, std::size_t least) {
  const std::size_t had = state.sample.size();
  const std::size_t others = state.voxels.size() - had;
  std::size_t passed = 0;
  for (std::size_t i = 0; had + i < least; ++i) {
    const std::size_t other = i * others / (least - had);
    while (passed < had && static_cast<std::size_t>(state.sample[passed]) <= other + passed) {
      ++passed;
    }
    state.sample.push_back(static_cast<int>(other + passed));
  }
}

}  // namespace

void sampleVoxel(const Job& job) {
  State& state = voxelize(job);
  if (state.voxels.size() <= static_cast<std::size_t>(job.settings.max_points)) {
    state.sample.resize(state.voxels.size());
    std::iota(state.sample.begin(), state.sample.end(), 0);
  } else {
    growLeaf(state, job.settings.leaf, job.settings.max_points);
    fillUp(state, job.settings.min_points);
  }
  finishRun(state);
}

}  // namespace pcl_rms::detail
