#include "evaluation/target_scan.h"

namespace pcl_rms::tools {

TargetScan::TargetScan(Points points, double leaf)
    : tree_(std::move(points)),
      normals_(tree_.normals(15)),
      covariances_(neighbourCovariances(tree_.points())),
      leaf_(leaf) {}

Pose TargetScan::align(const Points& source, const Covariances& covariances, const Pose& guess,
                       Metric metric) const {
  const auto match = [&](std::size_t i, const Eigen::Vector3d& point,
                         const Pose& pose) -> std::optional<Match> {
    const auto found = tree_.nearest(point, 2 * leaf_);
    if (!found) {
      return std::nullopt;
    }
    const Eigen::Vector3d& at = tree_.points()[*found];
    return metric == Metric::PointToPoint ? Match::point(at)
           : metric == Metric::PointToPlane
               ? Match::plane(at, normals_[*found])
               : Match::gicp(at, covariances_[*found], covariances[i], pose);
  };
  return tools::align(source, guess, match, {leaf_ / 2, 50}).pose;
}

}  // namespace pcl_rms::tools
