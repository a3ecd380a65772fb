#pragma once
// A k-d tree as the kernels read it: 16 points in a leaf, and 16 children to a node.

#include <array>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <vector>

#include "kernels/chunk.h"

namespace pcl_rms::detail {

constexpr float kInfinity = std::numeric_limits<float>::infinity();

/// A value for each of a bucket's points.
template <typename T>
using PerPoint = std::array<T, kMaxLanes>;

/// A leaf's points. The tree's last leaf is filled up with its last point.
struct alignas(64) Bucket {
  PerPoint<float> x, y, z;
  PerPoint<int> index;  ///< In the cloud.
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

/// Some of the points of a tree that is being built. Their x, y, z and indices lie in four columns,
/// and so do as many spare places. The points are padded to kMaxLanes with infinite ones.
struct TreeCell {
  /// After a cut.
  TreeCell part(std::size_t begin, std::size_t end) const {
    return {first + begin, end - begin, spare, columns, column_step, padding};
  }
  /// The greatest power of two below its size.
  std::size_t half() const { return std::size_t{1} << (63 - __builtin_clzll(size - 1)); }

  std::size_t first, size;
  float* columns;
  float* spare;
  std::size_t column_step;
  std::size_t padding;  ///< Where it starts, in the whole columns.
};

struct Tracking {
  TreeView tree;
  float squared_reach;
  /// Whether neighbours lie so far apart in the tree that each does better to search alone.
  bool is_spread;
};

/// What is known of the nearest points to a bucket's, which move from one search to the next.
struct alignas(64) Tracks {
  Bucket nearest;                    ///< With an index of -1 where none is known.
  PerPoint<float> x, y, z;           ///< From where they were found.
  PerPoint<float> clearance;         ///< No other point lies nearer than this to that place.
  PerPoint<float> squared_distance;  ///< From where the points are now; infinite for none.
};

/// The `count` nearest points, or if that is 0, all that are nearer than a radius.
struct Neighbourhood {
  std::size_t count;
  float squared_radius;
};

/// Of the neighbourhood of each of a bucket's points.
struct alignas(64) BucketSpreads {
  std::array<PerPoint<float>, 6> covariance;  ///< Its upper half, by rows.
  PerPoint<float> squared_offset;             ///< Of its mean from the point.
  PerPoint<int> count;
};

/// A unit vector for each of a bucket's points.
struct alignas(64) BucketNormals {
  PerPoint<float> x, y, z;
};

/// Of the neighbourhood of each of a bucket's points.
struct alignas(64) WidePlanes {
  std::array<PerPoint<double>, 6> covariance;  ///< Its upper half, by rows.
  /// Of any length. Its x is NaN where the two least axes are alike, or the points lie on a line.
  std::array<PerPoint<double>, 3> normal;
};

/// A point that is among the nearest to some of those that search at once.
struct Neighbour {
  PerPoint<std::int32_t> is_near;  ///< All bits or none, for each lane.
  float x, y, z;
};

/// What a search for the nearest few points keeps from one bucket to the next.
struct NeighbourScratch {
  Buffer<float> distances;
  Buffer<std::uint32_t> positions;
  Buffer<Neighbour> neighbours;
};

}  // namespace pcl_rms::detail
