#pragma once
// A k-d tree as the kernels read it: 16 points in a leaf, and 16 children to a node.

#include <array>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "kernels/chunk.h"

namespace pcl_rms::detail {

/// A leaf's points. The tree's last leaf is filled up with its last point.
struct alignas(64) Bucket {
  std::array<float, kMaxLanes> x, y, z;
  std::array<int, kMaxLanes> index;  ///< In the cloud.
};

/// The bounds of a node's children along each axis. A missing child lies at infinity.
struct alignas(64) Boxes {
  std::array<std::array<float, kMaxLanes>, 3> low, high;
};

struct TreeView {
  const Bucket* buckets;
  std::size_t size;  ///< Of points, at least 1.
  /// The children of level 0 are buckets. Child c of node n is node 16 n + c of the level below.
  std::array<const Boxes*, 8> levels;
  std::size_t top;  ///< The level with one node.
};

/// Whether a source's neighbours lie so far apart in the target that each does better to search
/// alone.
inline bool isSpread(const TreeView& source, const TreeView& target) {
  return target.size > 16 * source.size;
}

/// The nearest point to each of a bucket's.
struct alignas(64) BucketMatches {
  std::array<int, kMaxLanes> index;  ///< In the tree's cloud; -1 if none is within reach.
  std::array<float, kMaxLanes> squared_distance;
};

/// A unit vector for each of a bucket's points.
struct alignas(64) BucketNormals {
  std::array<float, kMaxLanes> x, y, z;
};

/// What a search for the nearest few points keeps from one bucket to the next.
struct NeighbourScratch {
  Buffer<float> distances;  ///< kMaxLanes for each neighbour.
  Buffer<std::size_t> buckets;
};

}  // namespace pcl_rms::detail
