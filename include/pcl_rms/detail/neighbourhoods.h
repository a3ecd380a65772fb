#pragma once
// What PCL's outlier filters and normal estimation work out from each point's neighbours. The
// queries are a cloud's points, or those of its indices, which must be valid. The tree is of the
// points that may be neighbours, and null if none is finite.

#include <pcl_rms/detail/point_tree.h>

namespace pcl_rms {
namespace detail {

/// The queries' indices, in their order.
struct Split {
  std::vector<int> kept, removed;
};

PCL_RMS_EXPORT Split splitByMeanDistance(const CloudView& queries, const TreePtr& tree,
                                         std::size_t neighbours, double deviations,
                                         bool is_negative);

/// How a squared distance must compare with a squared radius. PCL's searches differ in that.
enum class Within { BelowFloat, UpToFloat, UpToDouble };

struct Crowding {
  double radius;
  Within within;
  int fewest_others;
  bool is_negative;
  bool removes_missing;  ///< Else a point that is not finite counts as one with no neighbour.
};

PCL_RMS_EXPORT Split splitByCrowding(const CloudView& queries, const TreePtr& tree,
                                     const Crowding& crowding, int threads);

struct NormalJob {
  CloudView queries, surface;
  TreePtr tree;       ///< Of the surface as it is now.
  std::size_t count;  ///< Of neighbours; 0 for those within the radius.
  double radius;
  Within within;
  std::array<float, 3> viewpoint;
  int threads;
  float* normal;  ///< The first query's, and its curvature. They may lie in the clouds.
  float* curvature;
  std::size_t step;  ///< In bytes.
};

/// Returns whether every query has a normal. The others get NaN.
PCL_RMS_EXPORT bool findNormals(const NormalJob& job);

}  // namespace detail
}  // namespace pcl_rms
