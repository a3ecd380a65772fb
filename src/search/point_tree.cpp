#include "search/point_tree.h"

#include <pcl_rms/detail/quantile.h>

#include <algorithm>
#include <cmath>
#include <limits>

#include "kernels/kernels.h"
#include "kernels/parallel.h"
#include "search/kd_order.h"

namespace pcl_rms::detail {
namespace {

using Quad = float __attribute__((vector_size(16)));

template <typename Better>
float bestOf(const PerPoint<float>& values, const Better& better) {
  const auto quads = bitCast<std::array<Quad, 4>>(values);
  Quad best = better(better(quads[0], quads[1]), better(quads[2], quads[3]));
  best = better(best, Quad{best[2], best[3], best[0], best[1]});
  return better(best, Quad{best[1], best[0], best[3], best[2]})[0];
}

/// The nodes over some children. bounds(child, axis) gives arrays with its lows and its highs.
template <typename Bounds>
Buffer<Boxes> levelOver(std::size_t children, int threads, const Bounds& bounds) {
  Buffer<Boxes> nodes(paddedCount(children) / kMaxLanes);
  const auto lower = [](Quad a, Quad b) { return a < b ? a : b; };
  const auto higher = [](Quad a, Quad b) { return a > b ? a : b; };
  inChunks(threads, paddedCount(children), 64 * kMaxLanes, [&](auto, auto begin, auto end) {
    for (std::size_t child = begin; child < end; ++child) {
      Boxes& node = nodes[child / kMaxLanes];
      for (std::size_t axis = 0; axis < 3; ++axis) {
        node.low[axis][child % kMaxLanes] =
            child < children ? bestOf(*bounds(child, axis).first, lower) : kInfinity;
        node.high[axis][child % kMaxLanes] =
            child < children ? bestOf(*bounds(child, axis).second, higher) : -kInfinity;
      }
    }
  });
  return nodes;
}

/// The median of value(bucket) over some buckets.
template <typename Value>
float medianOver(std::size_t buckets, const Value& value) {
  std::array<float, 31> votes;
  for (std::size_t i = 0; i < votes.size(); ++i) {
    votes[i] = value(i * buckets / votes.size());
  }
  return quantileIn(votes.data(), votes.size(), 0.5);
}

}  // namespace

PointTree::PointTree(const CloudView& cloud, int threads) : cloud_size_(cloud.size) {
  const std::size_t size = fillInKdOrder(cloud, threads, buckets_);
  levels_.push_back(levelOver(buckets_.size(), threads, [&](std::size_t child, std::size_t axis) {
    const Bucket& bucket = buckets_[child];
    const auto* values = axis == 0 ? &bucket.x : axis == 1 ? &bucket.y : &bucket.z;
    return std::pair(values, values);
  }));
  while (levels_.back().size() > 1) {
    const Buffer<Boxes>& below = levels_.back();
    levels_.push_back(levelOver(below.size(), threads, [&](std::size_t child, std::size_t axis) {
      return std::pair(&below[child].low[axis], &below[child].high[axis]);
    }));
  }
  view_ = {buckets_.data(), size, {}, levels_.size() - 1};
  for (std::size_t level = 0; level < levels_.size(); ++level) {
    view_.levels[level] = levels_[level].data();
  }
}

std::array<float, 3> PointTree::middle() const {
  return {medianOver(buckets_.size(), [&](std::size_t i) { return buckets_[i].x[0]; }),
          medianOver(buckets_.size(), [&](std::size_t i) { return buckets_[i].y[0]; }),
          medianOver(buckets_.size(), [&](std::size_t i) { return buckets_[i].z[0]; })};
}

float PointTree::bucketSide() const {
  return medianOver(buckets_.size(), [&](std::size_t i) {
    const Boxes& node = levels_[0][i / kMaxLanes];
    const auto side = [&](std::size_t axis) {
      return node.high[axis][i % kMaxLanes] - node.low[axis][i % kMaxLanes];
    };
    return std::max({side(0), side(1), side(2)});
  });
}

float squareAbove(double square) {
  const auto rounded =
      static_cast<float>(std::min<double>(square, std::numeric_limits<float>::max()));
  return rounded > square ? rounded : std::nextafter(rounded, kInfinity);
}

std::size_t sizeOf(const PointTree& tree) { return tree.view().size; }
std::size_t cloudSizeOf(const PointTree& tree) { return tree.cloudSize(); }

}  // namespace pcl_rms::detail
