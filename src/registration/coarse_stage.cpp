#include <pcl_rms/detail/coarse_stage.h>

#include <Eigen/Eigenvalues>
#include <algorithm>
#include <cmath>

#include "registration/probe_fit.h"

namespace pcl_rms::detail {
namespace {

using Eigen::Matrix3d;
using Eigen::Vector3d;
using Fit = ProbeFit::Fit;
using Pose = ProbeFit::Pose;

// Lengths are in leaves.

/// The robust kernel starts as wide as a poor guess is off, and ends near a scan's noise.
constexpr double kWidestKernel = 4;
constexpr double kNarrowestKernel = 0.5;
/// It narrows by the first of these a step, and by the second once the steps are short.
constexpr double kSlowNarrowing = 0.7;
constexpr double kFastNarrowing = 0.25;
constexpr double kShortStep = 0.1;
/// Twice what the slow narrowing takes from the widest kernel to the narrowest.
constexpr int kMostIterations = 12;
/// Keeps a motion that nothing constrains from running away.
constexpr double kDamping = 0.1;
/// Other starts lie about as far apart as one descent reaches.
constexpr double kStartTurn = 12 * M_PI / 180;
constexpr double kStartShift = 5;
/// In standard deviations of chance: to prefer one start's result, and to overrule the user.
constexpr double kLikelyBetter = 1.5;
constexpr double kSurelyBetter = 3;
/// Two sparse scans of a road look alike from one place, however far apart they were taken. A pose
/// that brings their sensors this near to each other must do much better, and leave little
/// unmatched, as two scans that were truly taken there do.
constexpr double kSameSensor = 2;
constexpr double kBetterThanRings = 5;
constexpr double kShareAtSameSensor = 0.85;

/// Gauss-Newton under a Geman-McClure kernel that narrows, with no limit to a match's reach.
Fit descend(const ProbeFit& probes, Fit fit) {
  const std::vector<Vector3d>& points = probes.points();
  double width = kWidestKernel;
  for (int iteration = 0; iteration < kMostIterations; ++iteration) {
    Eigen::Matrix<double, 6, 6> hessian = kDamping * Eigen::Matrix<double, 6, 6>::Identity();
    Eigen::Matrix<double, 6, 1> gradient = Eigen::Matrix<double, 6, 1>::Zero();
    double lever = 0;
    for (std::size_t i = 0; i < points.size(); ++i) {
      const double root_weight = 1 / (1 + probes.squaredError(fit, i) / (width * width));
      Eigen::Matrix<double, 3, 6> jacobian;
      jacobian << Matrix3d::Identity(), Matrix3d::Identity().colwise().cross(points[i]);
      const Eigen::Matrix<double, 6, 3> pull =
          root_weight * root_weight * jacobian.transpose() * probes.weight(i);
      hessian += pull * jacobian;
      gradient += pull * fit.offsets[i];
      lever += root_weight * points[i].norm() / static_cast<double>(points.size());
    }
    const Eigen::Matrix<double, 6, 1> step = hessian.ldlt().solve(-gradient);
    fit = probes.fitOf(probes.moved(fit.pose, step.head<3>(), step.tail<3>()));
    const double length = step.head<3>().norm() + lever * step.tail<3>().norm();
    if (length < kShortStep && width < 2 * kNarrowestKernel) {
      break;
    }
    width = std::max(kNarrowestKernel,
                     width * (length < kShortStep * width ? kFastNarrowing : kSlowNarrowing));
  }
  return fit;
}

/// Turns about the axis along which the scan is flattest, which on a vehicle or in a room is the
/// vertical, and shifts along the one that it constrains least.
std::vector<Pose> startsAround(const ProbeFit& probes, const Pose& guess) {
  const auto least_axis = [](const Matrix3d& matrix) -> Vector3d {
    return Eigen::SelfAdjointEigenSolver<Matrix3d>(matrix).eigenvectors().col(0);
  };
  Matrix3d spread = Matrix3d::Zero();
  for (const Vector3d& point : probes.points()) {
    spread += point.normalized() * point.normalized().transpose();
  }
  const Vector3d turn = kStartTurn * least_axis(spread);
  const Vector3d shift = kStartShift * least_axis(probes.information());
  const Vector3d none = Vector3d::Zero();
  return {probes.moved(guess, none, turn),     probes.moved(guess, none, -turn),
          probes.moved(guess, shift, none),    probes.moved(guess, -shift, none),
          probes.moved(guess, none, 2 * turn), probes.moved(guess, none, -2 * turn)};
}

}  // namespace

bool improveGuess(const FitProblem& problem, double* pose) {
  Eigen::Map<Eigen::Matrix4d> matrix(pose);
  if (problem.probes.size() < ProbeFit::kFewestProbes || !matrix.allFinite()) {
    return false;
  }
  const ProbeFit probes(problem);
  const Fit guess = probes.fitOf(Pose(matrix));
  if (probes.isGood(guess)) {
    return false;
  }
  Fit best = descend(probes, guess);
  for (const Pose& start : startsAround(probes, guess.pose)) {
    if (probes.isGood(best)) {
      break;
    }
    Fit other = descend(probes, probes.fitOf(start));
    if (probes.advantage(other, best) > kLikelyBetter) {
      best = std::move(other);
    }
  }
  const bool rings_coincide = best.pose.translation().norm() < kSameSensor * problem.leaf;
  if (!probes.isGood(best, rings_coincide ? kShareAtSameSensor : ProbeFit::kLeastShare) ||
      probes.provenAdvantage(best, guess) < (rings_coincide ? kBetterThanRings : kSurelyBetter)) {
    return false;
  }
  matrix = best.pose.matrix();
  return true;
}

}  // namespace pcl_rms::detail
