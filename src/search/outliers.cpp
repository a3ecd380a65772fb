// The verdicts of PCL's two outlier filters.

#include <cmath>

#include "kernels/kernels.h"
#include "search/query_groups.h"

namespace pcl_rms::detail {
namespace {

template <typename IsRemoved>
Split splitBy(const CloudView& queries, const IsRemoved& is_removed) {
  Split split;
  split.kept.reserve(queries.count());
  for (std::size_t place = 0; place < queries.count(); ++place) {
    (is_removed(place) ? split.removed : split.kept).push_back(queries.indexAt(place));
  }
  return split;
}

}  // namespace

// As in PCL, a point that is not finite has a distance of 0, and squares are those of floats.
Split splitByMeanDistance(const CloudView& queries, const TreePtr& tree, std::size_t neighbours,
                          double deviations, bool is_negative) {
  std::vector<float> distances(queries.count());
  const TreePtr groups = groupsOf(queries, 1);
  if (groups) {
    const std::size_t k = std::min(neighbours + 1, sizeOf(*tree));
    forEachGroup(*groups, 1, [&](const Bucket& group, std::size_t size, NeighbourScratch& scratch) {
      PerPoint<double> sums;
      activeKernels().sum_distances(tree->view(), group, k, scratch, sums);
      for (std::size_t i = 0; i < size; ++i) {
        distances[group.index[i]] = static_cast<float>(sums[i] / static_cast<double>(neighbours));
      }
    });
  }
  double sum = 0;
  double squares = 0;
  for (const float distance : distances) {
    sum += distance;
    squares += distance * distance;
  }
  const double count = groups ? static_cast<double>(sizeOf(*groups)) : NAN;
  const double limit =
      sum / count + deviations * std::sqrt((squares - sum * sum / count) / (count - 1));
  return splitBy(queries, [&](std::size_t place) {
    return is_negative ? distances[place] <= limit : distances[place] > limit;
  });
}

Split splitByCrowding(const CloudView& queries, const TreePtr& tree, const Crowding& crowding,
                      int threads) {
  std::vector<char> is_removed(queries.count(),
                               crowding.removes_missing || !crowding.is_negative ? 1 : 0);
  if (const TreePtr groups = groupsOf(queries, threads)) {
    const float reach = squaredReachOf(crowding.radius, crowding.within);
    const int enough = std::min(crowding.fewest_others, static_cast<int>(sizeOf(*tree))) + 1;
    forEachGroup(*groups, threads, [&](const Bucket& group, std::size_t size, NeighbourScratch&) {
      PerPoint<int> counts;
      activeKernels().count_neighbours(tree->view(), group, reach, enough, counts);
      for (std::size_t i = 0; i < size; ++i) {
        is_removed[group.index[i]] = (counts[i] >= enough) == crowding.is_negative ? 1 : 0;
      }
    });
  }
  return splitBy(queries, [&](std::size_t place) { return is_removed[place] != 0; });
}

}  // namespace pcl_rms::detail
