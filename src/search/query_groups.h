#pragma once
// Searching for many points at once.

#include <pcl_rms/detail/neighbourhoods.h>

#include "kernels/parallel.h"
#include "search/point_tree.h"

namespace pcl_rms::detail {

/// A tree's buckets are groups of queries that lie close together. This one's indices are places
/// among the queries. It is null if none is finite.
inline TreePtr groupsOf(const CloudView& queries, int threads) {
  if (queries.indices == nullptr) {
    return treeOf(queries, threads);
  }
  Buffer<Point> points(queries.count());
  forEachPoint(queries, 0, points.size(), [&](const Point& p, std::size_t i) { points[i] = p; });
  return treeOf(
      {reinterpret_cast<const std::uint8_t*>(points.data()), points.size(), sizeof(Point)},
      threads);
}

/// Calls use(bucket, how many of its points are queries, scratch).
template <typename Use>
void forEachGroup(const PointTree& groups, int threads, const Use& use) {
  inChunks(threads, groups.buckets().size(), kBucketsInChunk, [&](auto, auto begin, auto end) {
    NeighbourScratch scratch;
    for (std::size_t i = begin; i < end; ++i) {
      use(groups.buckets()[i], std::min(kMaxLanes, sizeOf(groups) - i * kMaxLanes), scratch);
    }
  });
}

/// The least squared distance that is not within the radius.
inline float squaredReachOf(double radius, Within within) {
  const auto square = static_cast<float>(radius * radius);
  return within == Within::BelowFloat
             ? square
             : squareAbove(within == Within::UpToFloat ? square : radius * radius);
}

}  // namespace pcl_rms::detail
