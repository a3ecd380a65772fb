#include "registration/registration.h"

#include <pcl_rms/detail/registration/pose_step.h>
#include <pcl_rms/points.h>

namespace pcl_rms::tools {

using Eigen::Vector3d;

detail::TreePtr treeOf(const Points& points) {
  Eigen::Matrix4Xf floats(4, points.size());
  for (Eigen::Index i = 0; i < floats.cols(); ++i) {
    floats.col(i) = points[i].cast<float>().homogeneous();
  }
  return detail::treeOf(detail::viewOfMatrix(floats));
}

Covariances neighbourCovariances(const Points& points, std::size_t neighbours) {
  Covariances covariances(points.size());
  if (const detail::TreePtr tree = treeOf(points)) {
    findCovariances(*tree, {static_cast<int>(std::min(neighbours, sizeOf(*tree)))}, kThinnest,
                    {covariances[0].data(), 3}, 1);
  }
  return covariances;
}

Alignment align(const Points& source, const Pose& guess, const Matcher& matcher,
                const AlignSettings& settings) {
  const double squared_scale = settings.scale * settings.scale;
  const double squared_close = settings.close * settings.close;
  Alignment result{guess};
  Pose& pose = result.pose;
  for (int iteration = 0; iteration < settings.most_iterations; ++iteration) {
    detail::PoseStep sums;
    result.matches = 0;
    result.fit = 0;
    for (std::size_t i = 0; i < source.size(); ++i) {
      const Vector3d arm = pose.linear() * source[i];
      if (const auto match = matcher(i, arm + pose.translation(), pose)) {
        const Vector3d offset = arm + pose.translation() - match->anchor;
        const double error = offset.dot(match->weight * offset);
        sums.add(arm, offset, match->weight, error / squared_scale);
        ++result.matches;
        result.fit += 1 / (1 + error / squared_close) / static_cast<double>(source.size());
      }
    }
    result.hessian = sums.hessian();
    const Vector6d step = sums.solve(1e-3);
    const Eigen::AngleAxisd turn(step.tail<3>().norm(), step.tail<3>().normalized());
    pose.linear() = (turn * Eigen::Quaterniond(pose.linear())).normalized().toRotationMatrix();
    pose.translation() += step.head<3>();
    if (step.norm() < settings.least_step) {
      break;
    }
  }
  return result;
}

}  // namespace pcl_rms::tools
