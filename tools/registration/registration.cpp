#include "registration/registration.h"

#include <Eigen/Cholesky>
#include <Eigen/Eigenvalues>

namespace pcl_rms::tools {

using Eigen::Matrix3d;
using Eigen::Vector3d;

Spread::Spread(const Vector3d* points, std::size_t count) : mean(Vector3d::Zero()) {
  const auto n = static_cast<double>(count);
  for (std::size_t i = 0; i < count; ++i) {
    mean += points[i] / n;
  }
  Matrix3d covariance = Matrix3d::Zero();
  for (std::size_t i = 0; i < count; ++i) {
    covariance += (points[i] - mean) * (points[i] - mean).transpose() / n;
  }
  Eigen::SelfAdjointEigenSolver<Matrix3d> solver;
  solver.computeDirect(covariance);
  variances = solver.eigenvalues();
  axes = solver.eigenvectors();
}

Alignment align(const Points& source, const Pose& guess, const Matcher& matcher,
                const AlignSettings& settings) {
  const double squared_scale = settings.scale * settings.scale;
  const double squared_close = settings.close * settings.close;
  Alignment result{guess};
  Pose& pose = result.pose;
  for (int iteration = 0; iteration < settings.most_iterations; ++iteration) {
    result.hessian.setZero();
    result.matches = 0;
    result.fit = 0;
    Vector6d gradient = Vector6d::Zero();
    for (std::size_t i = 0; i < source.size(); ++i) {
      const Vector3d arm = pose.linear() * source[i];
      const auto match = matcher(i, arm + pose.translation(), pose);
      if (!match) {
        continue;
      }
      const Vector3d offset = arm + pose.translation() - match->anchor;
      const Vector3d pull = match->weight * offset;
      const double root_trust = squared_scale / (squared_scale + offset.dot(pull));
      const Matrix3d weight = root_trust * root_trust * match->weight;
      const Matrix3d turned = weight.colwise().cross(-arm);  // The Jacobian is [I, -[arm]x].
      result.hessian.topLeftCorner<3, 3>() += weight;
      result.hessian.bottomLeftCorner<3, 3>() += turned;
      result.hessian.bottomRightCorner<3, 3>() += turned.rowwise().cross(-arm);
      gradient.head<3>() += weight * offset;
      gradient.tail<3>() += turned * offset;
      ++result.matches;
      result.fit += 1 / (1 + offset.dot(pull) / squared_close) / static_cast<double>(source.size());
    }
    result.hessian.topRightCorner<3, 3>() = result.hessian.bottomLeftCorner<3, 3>().transpose();
    // The damping keeps a direction that nothing constrains at the guess.
    const Vector6d step = (result.hessian + 1e-3 * Matrix6d::Identity()).ldlt().solve(-gradient);
    const Eigen::AngleAxisd turn(step.tail<3>().norm(), step.tail<3>().normalized());
    pose.linear() = (turn * Eigen::Quaterniond(pose.linear())).normalized().toRotationMatrix();
    pose.translation() += step.head<3>();
    if (step.norm() < settings.least_step) {
      break;
    }
  }
  return result;
}

Vector6d eigenvalues(const Matrix6d& symmetric) {
  return Eigen::SelfAdjointEigenSolver<Matrix6d>(symmetric, Eigen::EigenvaluesOnly).eigenvalues();
}

}  // namespace pcl_rms::tools
