#pragma once
// The compiled k-d tree. Its answers are exact, and its distances have the bits of FLANN's. Clouds
// must have float x, y and z at the start of points of at least 16 bytes. A number of threads may
// be 0, for one a core, and never changes a result.

#include <pcl_rms/detail/cloud_view.h>

#include <cstdint>
#include <memory>
#include <vector>

namespace pcl_rms {
namespace detail {

/// A copy of a cloud's finite points. It never changes, so it may be shared among threads.
class PointTree;
using TreePtr = std::shared_ptr<const PointTree>;

/// Square matrices, one after the other, whose first three rows and columns are a covariance.
struct Matrices {
  double* data;
  std::size_t side;
};

/// Null if no point is finite. While anyone holds a tree of just these points, it is that one, for
/// the price of a checksum. So a tree is stale exactly when the points differ.
PCL_RMS_EXPORT TreePtr treeOf(const CloudView& cloud, int threads = 1);

/// How many points the tree holds.
PCL_RMS_EXPORT std::size_t sizeOf(const PointTree& tree);
/// How many its cloud had.
PCL_RMS_EXPORT std::size_t cloudSizeOf(const PointTree& tree);

/// The `k` nearest points in order, or all if they are fewer. A query that is not finite has none,
/// but since callers seldom look at the count, the vectors are filled up with infinite distances.
PCL_RMS_EXPORT int findNearest(const PointTree& tree, const float* xyz, std::size_t k,
                               std::vector<int>& indices, std::vector<float>& squared_distances);

/// The points nearer than a radius; if `most` is not 0, at most the nearest so many.
PCL_RMS_EXPORT int findWithin(const PointTree& tree, const float* xyz, double radius,
                              std::size_t most, bool sorted, std::vector<int>& indices,
                              std::vector<float>& squared_distances);

/// How a neighbourhood is summed. PCL's GICP uses doubles: on the offsets from the point, or before
/// 1.13.1 on the coordinates and their products in floats.
enum class Summing { InFloats, OfOffsets, OfFloatProducts };

struct Planes {
  int neighbours;
  Summing sums = Summing::InFloats;
};

/// GICP's covariance for each of the tree's points, by its index: 1 along the plane through its
/// neighbours, and `across` across it. The tree must have as many. The rest, up to its cloud's
/// size, is set to zero.
PCL_RMS_EXPORT void findCovariances(const PointTree& tree, Planes how, double across,
                                    Matrices result, int threads);

}  // namespace detail
}  // namespace pcl_rms
