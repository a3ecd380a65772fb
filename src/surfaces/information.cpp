#include "surfaces/information.h"

#include <pcl_rms/detail/quantile.h>

#include <algorithm>
#include <cmath>
#include <functional>
#include <utility>
#include <vector>

namespace pcl_rms::detail {
namespace {

/// The kernel sums in floats, so it is given only so many points at a time.
std::array<double, 5> sumLevers(const WeightedSurfaces& scan) {
  constexpr std::size_t kBatch = 1024;
  std::array<double, 5> totals{};
  for (std::size_t first = 0, size = scan.surfaces.width.size(); first < size; first += kBatch) {
    alignas(64) LaneSums<5> sums{};
    activeKernels().sum_levers(scan, {first, std::min(first + kBatch, size)}, sums);
    for (std::size_t lane = 0; lane < kMaxLanes; ++lane) {
      for (std::size_t term = 0; term < totals.size(); ++term) {
        totals[term] += sums[term][lane];
      }
    }
  }
  return totals;
}

/// The median along each axis of a few hundred of the points, and the greatest offset from it that
/// three quarters of them stay within. No stray patch moves either.
std::pair<Point, float> middleAndReach(const SurfaceFinder& finder) {
  const auto of_probes = [&](double share, const auto& value_of) {
    return quantile(finder.probePlaces(), share,
                    [&](int place) { return value_of(finder.points()[place]); });
  };
  const Point middle{of_probes(0.5, std::mem_fn(&Point::x)), of_probes(0.5, std::mem_fn(&Point::y)),
                     of_probes(0.5, std::mem_fn(&Point::z)), 0};
  return {middle, of_probes(0.75, [&](const Point& p) {
            return std::max(
                {std::abs(p.x - middle.x), std::abs(p.y - middle.y), std::abs(p.z - middle.z)});
          })};
}

}  // namespace

WeightedSurfaces weighSurfaces(SurfaceFinder& finder, float leaf, Buffer<float>& weights) {
  constexpr float kLongestInLeaves = 1e12F;  // Its square is still a float.
  constexpr float kLongestInSizes = 10;
  weights.resize(paddedCount(finder.size()));
  activeKernels().find_weights(finder.all(), weights.data());

  const auto [middle, reach] = middleAndReach(finder);
  const float longest = std::clamp(kLongestInSizes * reach / leaf, 1.0F, kLongestInLeaves);
  WeightedSurfaces scan{finder.points(), finder.all(), weights.data(),
                        Pivot{{middle.x, middle.y, middle.z}, 1 / leaf, longest}};
  const std::array<double, 5> sums = sumLevers(scan);
  const double total = std::max(sums[4], 1e-30);
  double squared_size = sums[3] / total;
  for (std::size_t axis = 0; axis < 3; ++axis) {
    const double mean = sums[axis] / total;
    scan.pivot.centre[axis] += static_cast<float>(mean * leaf);
    squared_size -= mean * mean;
  }
  scan.pivot.inverse_size /= static_cast<float>(std::sqrt(std::max(squared_size, 1.0)));
  scan.pivot.longest = kLongestInSizes;
  return scan;
}

}  // namespace pcl_rms::detail
