#include "surfaces/information.h"

#include <algorithm>
#include <cmath>

namespace pcl_rms::detail {
namespace {

/// The kernel sums in floats, so it is given only so many points at a time.
std::array<double, 5> sumArms(const TrustedSurfaces& scan) {
  constexpr std::size_t kBatch = 1024;
  std::array<double, 5> totals{};
  for (std::size_t first = 0, size = scan.surfaces.width.size(); first < size; first += kBatch) {
    alignas(64) LaneSums<5> sums{};
    activeKernels().sum_arms(scan, {first, std::min(first + kBatch, size)}, sums);
    for (std::size_t lane = 0; lane < kMaxLanes; ++lane) {
      for (std::size_t term = 0; term < totals.size(); ++term) {
        totals[term] += sums[term][lane];
      }
    }
  }
  return totals;
}

}  // namespace

TrustedSurfaces weighSurfaces(SurfaceFinder& finder, float leaf, Buffer<float>& trust) {
  constexpr float kLongestInLeaves = 1e12F;  // Its square is still a float.
  constexpr float kLongestInSizes = 10;
  trust.resize(paddedCount(finder.size()));
  activeKernels().find_trust(finder.all(), trust.data());

  const Point& middle = finder.points()[finder.size() / 2];
  TrustedSurfaces scan{finder.points(), finder.all(), trust.data(),
                       Pivot{{middle.x, middle.y, middle.z}, 1 / leaf, kLongestInLeaves}};
  const std::array<double, 5> sums = sumArms(scan);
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
