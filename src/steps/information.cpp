#include "steps/information.h"

#include <algorithm>
#include <cmath>

namespace pcl_rms::detail {
namespace {

/// The kernels sum in floats, so each is given only so many points at a time.
template <std::size_t Terms>
std::array<double, Terms> sumOver(const TrustedSurfaces& scan,
                                  void (*kernel)(const TrustedSurfaces&, Run, LaneSums<Terms>&)) {
  constexpr std::size_t kBatch = 1024;
  std::array<double, Terms> totals{};
  for (std::size_t first = 0, size = scan.surfaces.width.size(); first < size; first += kBatch) {
    alignas(64) LaneSums<Terms> sums{};
    kernel(scan, {first, std::min(first + kBatch, size)}, sums);
    for (std::size_t lane = 0; lane < kMaxLanes; ++lane) {
      for (std::size_t term = 0; term < Terms; ++term) {
        totals[term] += sums[term][lane];
      }
    }
  }
  return totals;
}

}  // namespace

TrustedSurfaces weighSurfaces(const SurfaceFinder& finder, float leaf, Buffer<float>& trust) {
  constexpr float kLongestInLeaves = 1e12F;  // Its square is still a float.
  constexpr float kLongestInSizes = 10;
  trust.resize(paddedCount(finder.size()));
  activeKernels().find_trust(finder.surfaces(), trust.data());

  const Point& middle = finder.points()[finder.size() / 2];
  TrustedSurfaces scan{finder.points(), finder.surfaces(), trust.data(),
                       Pivot{{middle.x, middle.y, middle.z}, 1 / leaf, kLongestInLeaves}, 0};
  const std::array<double, 5> sums = sumOver(scan, activeKernels().sum_arms);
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

Matrix6 informationOf(const TrustedSurfaces& scan) {
  const std::array<double, 21> sums = sumOver(scan, activeKernels().sum_information);
  Matrix6 information{};
  for (std::size_t a = 0, term = 0; a < 6; ++a) {
    for (std::size_t b = 0; b <= a; ++b, ++term) {
      information[a][b] = information[b][a] = sums[term];
    }
  }
  return information;
}

}  // namespace pcl_rms::detail
