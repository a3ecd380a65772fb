#pragma once

#include <algorithm>
#include <array>
#include <cmath>

#include "kernels/parallel.h"
#include "neighbours/neighbour_grid.h"

namespace pcl_rms::detail {

/// Step 3: the radius of a point's neighbourhood.
struct Radius {
  explicit Radius(float leaf) : least(2 * leaf) {}

  float at(const Point& p) const {
    constexpr double kLargest = 1e18;  // Its square is still a float.
    const double grown = growth * std::sqrt(squaredDistance(p, sensor));
    return std::max(least, static_cast<float>(std::min(grown, kLargest)));
  }

  float least;
  double growth = 0;  ///< Radius for each metre of range; 0 without a sensor model.
  std::array<double, 3> sensor{};
};

/// Calls use(block, lanes) with the neighbourhoods of all the grid's points, a few at a time, from
/// several threads.
template <typename Use>
void forEachBlock(const NeighbourGrid& grid, const Radius& radius, int threads, const Use& use) {
  constexpr std::size_t kPointsPerThread = 4000;
  const Kernels& kernels = activeKernels();
  const std::size_t parts = partCount(threads, grid.size(), kPointsPerThread);
  const std::size_t groups = paddedCount(grid.size()) / kMaxLanes;  // No two threads share one.
  inParallel(parts, groups, [&](std::size_t /*part*/, std::size_t from, std::size_t to) {
    const std::size_t begin = from * kMaxLanes;
    const std::size_t end = std::min(to * kMaxLanes, grid.size());
    NeighbourGrid::Cursor cursor(grid);
    Block block{};
    block.points = grid.points();
    block.runs = cursor.runs();
    block.radius.fill(radius.least);
    for (std::size_t first = begin; first < end; first += kernels.lanes) {
      const std::size_t lanes = std::min(kernels.lanes, end - first);
      block.centres = block.points + first;
      block.first = first;
      float largest = radius.least;
      for (std::size_t lane = 0; radius.growth > 0 && lane < lanes; ++lane) {
        block.radius[lane] = radius.at(block.centres[lane]);
        largest = std::max(largest, block.radius[lane]);
      }
      cursor.find(first, first + lanes, largest);
      block.runs_end = cursor.runs() + cursor.runCount();
      use(block, lanes);
    }
  });
}

}  // namespace pcl_rms::detail
