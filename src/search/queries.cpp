#include <algorithm>
#include <limits>

#include "kernels/kernels.h"
#include "search/point_tree.h"

namespace pcl_rms::detail {
namespace {

int find(const PointTree& tree, const float* xyz, float squared_reach, std::size_t most,
         bool sorted, std::vector<int>& indices, std::vector<float>& squared_distances) {
  Found found(indices, squared_distances);
  if (most > 0 && isFinite(xyz[0], xyz[1], xyz[2])) {
    activeKernels().find_nearest_few(tree.view(), xyz, squared_reach, most, sorted, found);
  }
  found.handOver();
  return static_cast<int>(found.count);
}

}  // namespace

int findNearest(const PointTree& tree, const float* xyz, std::size_t k, std::vector<int>& indices,
                std::vector<float>& squared_distances) {
  const std::size_t wanted = std::min(k, sizeOf(tree));
  if (wanted == 1 && isFinite(xyz[0], xyz[1], xyz[2])) {
    indices.resize(1);
    squared_distances.resize(1);
    indices[0] = tree[activeKernels().find_nearest(tree.view(), xyz, squared_distances[0])].index;
    return 1;
  }
  const int count = find(tree, xyz, kInfinity, wanted, true, indices, squared_distances);
  if (static_cast<std::size_t>(count) < wanted) {
    indices.resize(wanted, tree[0].index);
    squared_distances.resize(wanted, kInfinity);
  }
  return count;
}

int findWithin(const PointTree& tree, const float* xyz, double radius, std::size_t most,
               bool sorted, std::vector<int>& indices, std::vector<float>& squared_distances) {
  const auto square = static_cast<float>(radius * radius);
  return find(tree, xyz, square > 0 ? square : 0,
              most > 0 ? most : std::numeric_limits<std::size_t>::max(), sorted, indices,
              squared_distances);
}

}  // namespace pcl_rms::detail
