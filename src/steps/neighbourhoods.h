#pragma once

#include <pcl_rms/detail/core.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "steps/neighbour_grid.h"
#include "steps/parallel.h"

namespace pcl_rms::detail {

/// Step 3: the radius of a point's neighbourhood.
struct Radius {
  explicit Radius(const CommonSettings& settings)
      : least(2 * *std::max_element(settings.leaf.begin(), settings.leaf.end())) {}

  float at(const Point& p) const {
    constexpr double kLargest = 1e18;  // Its square is still a float.
    const double grown = growth * std::sqrt(squaredDistance(p, sensor));
    return std::max(least, static_cast<float>(std::min(grown, kLargest)));
  }

  float least;
  double growth = 0;  ///< Radius for each metre of range; 0 without a sensor model.
  std::array<double, 3> sensor{};
};

/// Sums the neighbourhood of every point of the grid, and calls use(block, lanes) with a few at a
/// time, from several threads.
template <int Terms, typename Use>
void sumNeighbourhoods(const NeighbourGrid& grid, const Radius& radius, int threads,
                       const Use& use) {
  constexpr std::size_t kPointsPerThread = 4000;
  const Kernels& kernels = activeKernels();
  const Kernels::Sum sum = Terms == kOffsetTerms ? kernels.sum_offsets : kernels.sum_moments;
  const std::size_t parts = partCount(threads, grid.size(), kPointsPerThread);
  inParallel(parts, grid.size(), [&](std::size_t /*part*/, std::size_t begin, std::size_t end) {
    NeighbourGrid::Cursor cursor(grid);
    Block block{};
    block.radius.fill(radius.least);
    for (std::size_t first = begin; first < end; first += kernels.lanes) {
      const std::size_t lanes = std::min(kernels.lanes, end - first);
      block.centres = grid.points() + first;
      float largest = radius.least;
      for (std::size_t lane = 0; radius.growth > 0 && lane < lanes; ++lane) {
        block.radius[lane] = radius.at(block.centres[lane]);
        largest = std::max(largest, block.radius[lane]);
      }
      cursor.find(first, first + lanes, largest);
      sum(grid.points(), cursor.runs(), cursor.runCount(), block);
      int any_count = 0;
      for (const int count : block.count) {
        any_count |= count;
      }
      for (std::size_t lane = 0; any_count > Block::kMaxCount && lane < lanes; ++lane) {
        if (block.count[lane] > Block::kMaxCount) {
          block.sumLane<Terms>(lane, grid.points(), cursor.runs(), cursor.runCount());
        }
      }
      use(block, lanes);
    }
  });
}

}  // namespace pcl_rms::detail
