#pragma once
// The loops over points of an iteration of PCL's ICP.

#include <pcl_rms/detail/point_tree.h>
#include <pcl_rms/detail/registration/outcome.h>

namespace pcl_rms {
namespace detail {

/// Laid out as pcl::Correspondence.
struct Match {
  int source, target;
  float squared_distance;
};

/// Finds the nearest point to each of a cloud's, again and again while that moves.
class PCL_RMS_EXPORT Matcher {
 public:
  /// `order` is null, or a tree of the cloud in any pose.
  Matcher(TreePtr order, int threads);
  ~Matcher();

  /// Writes the matches within reach, in the cloud's order, and returns their number. There must be
  /// room for one for each point.
  std::size_t match(const CloudView& cloud, const TreePtr& target, double reach, Match* matches);

 private:
  struct State;
  std::unique_ptr<State> state_;
};

struct Matches {
  CloudView source, target;
  const Match* first;
  std::size_t count;  ///< At least 1.
};

/// The motion of TransformationEstimationSVD.
PCL_RMS_EXPORT Pose16 fitToPoints(const Matches& matches, int threads);
/// That of TransformationEstimationPointToPlaneLLS. The offset is of the target's normal.
PCL_RMS_EXPORT Pose16 fitToPlanes(const Matches& matches, std::size_t normal_offset, int threads);

/// Writes the finite points to `moved`, a cloud of the same type and size, and their finite normals
/// unless that offset is 0.
PCL_RMS_EXPORT void movePoints(const CloudView& cloud, std::size_t normal_offset,
                               const Pose16& pose, void* moved, int threads);

}  // namespace detail
}  // namespace pcl_rms
