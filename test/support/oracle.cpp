#include "support/oracle.h"

#include <algorithm>
#include <set>
#include <tuple>

namespace pcl_rms::test {
namespace {

double distance(const Xyz& a, const Xyz& b) {
  return std::hypot(double{a[0]} - b[0], double{a[1]} - b[1], double{a[2]} - b[2]);
}

Xyz cellOf(const Xyz& p, const Xyz& leaf) {
  return {std::floor(p[0] * (1.0F / leaf[0])), std::floor(p[1] * (1.0F / leaf[1])),
          std::floor(p[2] * (1.0F / leaf[2]))};
}

double entropyRate(const std::vector<int>& taken, std::size_t picks) {
  double entropy = 0;
  for (const int count : taken) {
    const double share = count / static_cast<double>(picks);
    entropy -= count > 0 ? share * std::log(share) : 0;
  }
  return entropy / static_cast<double>(picks);
}

}  // namespace

std::vector<int> Oracle::voxelize(const Shape& cloud) const {
  std::set<Xyz> cells;
  std::vector<int> voxelized;
  for (std::size_t i = 0; i < cloud.size(); ++i) {
    const double range = distance(cloud[i], sensor);
    if (std::isfinite(range) && range >= min_range && range <= max_range &&
        cells.insert(cellOf(cloud[i], leaf)).second) {
      voxelized.push_back(static_cast<int>(i));
    }
  }
  return voxelized;
}

std::vector<double> Oracle::flows(const Shape& cloud, const std::vector<int>& voxelized) const {
  const double spread = rows == 0 ? 0
                                  : std::max(std::sin(2 * M_PI / columns),
                                             std::sin(fov_degrees * M_PI / 180 / (rows - 1)));
  std::vector<double> result;
  for (const int p : voxelized) {
    const double radius =
        2 * std::max<double>({leaf[0], leaf[1], leaf[2], distance(cloud[p], sensor) * spread});
    std::array<double, 3> sum{};
    int count = 0;
    for (const int q : voxelized) {
      if (q != p && std::abs(cloud[p][0] - cloud[q][0]) < radius &&
          distance(cloud[p], cloud[q]) < radius) {
        for (int axis = 0; axis < 3; ++axis) {
          sum[axis] += double{cloud[q][axis]} - cloud[p][axis];
        }
        ++count;
      }
    }
    result.push_back(std::hypot(sum[0], sum[1], sum[2]) / std::max(count, 1));
  }
  return result;
}

std::vector<int> Oracle::pick(const Shape& cloud, const std::vector<int>& voxelized,
                              const std::vector<double>& flows) const {
  const double largest = flows.empty() ? 0 : *std::max_element(flows.begin(), flows.end());
  std::vector<std::set<std::tuple<double, double, int>>> queues(bins);
  for (std::size_t i = 0; i < flows.size() && largest > 0; ++i) {
    queues[std::min(bins - 1, static_cast<int>(bins * flows[i] / largest))].emplace(
        -flows[i], -distance(cloud[voxelized[i]], sensor), voxelized[i]);
  }
  std::vector<int> order;
  std::vector<int> taken(bins);
  double peak = 0;
  std::size_t stop = voxelized.size();
  for (int turn = 0; largest > 0 && order.size() < voxelized.size(); ++turn) {
    if (const int bin = bins - 1 - turn % bins; !queues[bin].empty()) {
      order.push_back(std::get<2>(queues[bin].extract(queues[bin].begin()).value()));
      ++taken[bin];
      const double rate = entropyRate(taken, order.size());
      peak = order.size() <= queues.size() ? std::max(peak, rate) : peak;
      if (order.size() >= queues.size() && rate <= lambda * peak * (1 + 1e-12)) {
        stop = std::min(stop, order.size());
      }
    }
  }
  if (peak == 0) {
    order = voxelized;
    stop = order.size();
  }

  const auto most = static_cast<std::size_t>(max_points);
  std::set<Xyz> cells;
  std::vector<int> kept;
  for (std::size_t n = 0;
       n < order.size() && (n < stop || static_cast<int>(kept.size()) < min_points); ++n) {
    if (output_leaf <= std::max({leaf[0], leaf[1], leaf[2]}) ||
        cells.insert(cellOf(cloud[order[n]], {output_leaf, output_leaf, output_leaf})).second) {
      kept.push_back(order[n]);
    }
  }
  std::vector<int> sample(std::min(kept.size(), most));
  for (std::size_t i = 0; i < sample.size(); ++i) {
    sample[i] = kept[peak == 0 ? i * kept.size() / sample.size() : i];
  }
  std::sort(sample.begin(), sample.end());
  return sample;
}

}  // namespace pcl_rms::test
