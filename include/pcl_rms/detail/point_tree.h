#pragma once
// The compiled k-d tree of the registration wrappers. Its answers are exact. Clouds must have float
// x, y and z at the start of points of at least 16 bytes.

#include <pcl_rms/detail/cloud_view.h>

#include <cstdint>
#include <initializer_list>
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

struct Match {
  int index;  ///< -1 for none.
  float squared_distance;
};

/// The first of the known trees that holds just these points, by a checksum. Otherwise a new one if
/// it `may_build`, and null if not or if no point is finite.
PCL_RMS_EXPORT TreePtr treeOf(const CloudView& cloud, std::initializer_list<TreePtr> known,
                              bool may_build = true);

/// Of a whole number of 16 bytes.
PCL_RMS_EXPORT std::uint64_t checksumOf(const void* bytes, std::size_t count);

/// How many points the tree holds.
PCL_RMS_EXPORT std::size_t sizeOf(const PointTree& tree);

/// A point that is not finite is infinitely far from the tree's first.
PCL_RMS_EXPORT Match findNearest(const PointTree& tree, const float* xyz);

/// The nearest target point to each of `moved`, which is the source's cloud after a rigid motion.
PCL_RMS_EXPORT void matchAll(const PointTree& source, const CloudView& moved,
                             const PointTree& target, std::vector<Match>& matches, double reach);

/// GICP's covariance for each of the tree's points, by its index: 1 along the plane through its `k`
/// nearest, and `across` across it. The tree must have as many. Other values are left as they are.
/// With `may_share`, up to eight points that lie close together get that of one of them.
PCL_RMS_EXPORT void findCovariances(const PointTree& tree, int k, bool may_share, double across,
                                    Matrices result);

}  // namespace detail
}  // namespace pcl_rms
