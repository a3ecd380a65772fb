#pragma once
// Robust Gauss-Newton alignment to points, lines and planes alike.

#include <pcl_rms/detail/point_tree.h>

#include <Eigen/Core>
#include <functional>
#include <optional>

#include "formats/positions.h"
#include "formats/trajectory.h"

namespace pcl_rms::tools {

using Vector6d = Eigen::Matrix<double, 6, 1>;
using Matrix6d = Eigen::Matrix<double, 6, 6>;

/// The variance across a clean plane in GICP, where that along it is 1.
constexpr double kThinnest = 1e-3;

/// What a point should lie on.
struct Match {
  static Match point(const Eigen::Vector3d& at) { return {at, Eigen::Matrix3d::Identity()}; }
  static Match line(const Eigen::Vector3d& at, const Eigen::Vector3d& direction) {
    return {at, Eigen::Matrix3d::Identity() - direction * direction.transpose()};
  }
  static Match plane(const Eigen::Vector3d& at, const Eigen::Vector3d& normal) {
    return {at, normal * normal.transpose()};
  }
  /// Scaled so that two clean planes weigh as one plane does above.
  static Match gicp(const Eigen::Vector3d& at, const Eigen::Matrix3d& target,
                    const Eigen::Matrix3d& source, const Pose& pose) {
    return {at, 2 * kThinnest *
                    (target + pose.linear() * source * pose.linear().transpose()).inverse()};
  }

  Eigen::Vector3d anchor;
  Eigen::Matrix3d weight;  ///< An offset d from the anchor is a squared error of d' weight d.
};

/// The library's. Null for no points.
detail::TreePtr treeOf(const Points& points);
/// What GICP estimates from the cloud it is given: a thin plane through each point's neighbours.
Covariances neighbourCovariances(const Points& points, std::size_t neighbours = 20);

/// Called with a point's position among the source points, where it lies now, and the pose.
using Matcher =
    std::function<std::optional<Match>(std::size_t, const Eigen::Vector3d&, const Pose&)>;

struct AlignSettings {
  /// Of the Geman-McClure kernel: an error of this size has a quarter of the weight.
  double scale;
  int most_iterations;
  double least_step = 1e-4;  ///< Metres and radians together.
  double close = 0.1;        ///< For Alignment::fit.
};

struct Alignment {
  Pose pose;
  Matrix6d hessian = Matrix6d::Zero();  ///< Translation, then rotation about the sensor.
  std::size_t matches = 0;
  /// From 0 to 1: about the share of the points whose error is below AlignSettings::close.
  double fit = 0;
};

Alignment align(const Points& source, const Pose& guess, const Matcher& matcher,
                const AlignSettings& settings);

}  // namespace pcl_rms::tools
