#include <pcl_rms/detail/registration/coarse_parts.h>
#include <pcl_rms/detail/registration/coarse_stage.h>
#include <pcl_rms/detail/registration/pose_step.h>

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

/// Gauss-Newton under a Geman-McClure kernel that narrows, with no limit to a match's reach.
Fit descend(const ProbeFit& probes, Fit fit, double width) {
  const std::vector<Vector3d>& points = probes.points();
  for (int iteration = 0; iteration < kMostCoarseSteps; ++iteration) {
    PoseStep sums;
    double lever = 0;
    for (std::size_t i = 0; i < points.size(); ++i) {
      const double excess = probes.squaredError(fit, i) / (width * width);
      sums.add(points[i], fit.offsets[i], probes.weight(i), excess);
      lever += points[i].norm() / (1 + excess) / static_cast<double>(points.size());
    }
    const PoseStep::Vector step = sums.solve(kDamping);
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

/// The guess, its turns about the axis along which the scan is flattest, which on a vehicle or in a
/// room is the vertical, and its shifts along the one that it constrains least.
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
  return {guess,
          probes.moved(guess, none, turn),
          probes.moved(guess, none, -turn),
          probes.moved(guess, shift, none),
          probes.moved(guess, -shift, none),
          probes.moved(guess, none, 2 * turn),
          probes.moved(guess, none, -2 * turn)};
}

Pose poseOf(const Pose16& pose) { return Pose(Eigen::Matrix4d(pose.data())); }

bool provesBetter(const ProbeFit& probes, const Fit& fit, const Fit& rival) {
  const bool rings_coincide = fit.pose.translation().norm() < kSameSensor * probes.leaf();
  return probes.isGood(fit, rings_coincide ? kShareAtSameSensor : kLeastShare) &&
         probes.advantage(fit, rival) >= (rings_coincide ? kBetterThanRings : kSurelyBetter);
}

}  // namespace

bool fitsWell(const FitProblem& problem, const Pose16& pose) {
  if (problem.probes.size() < kFewestProbes) {
    return false;
  }
  const ProbeFit probes(problem);
  return probes.isGood(probes.fitOf(poseOf(pose)));
}

bool fitsPoorly(const FitProblem& problem, const Pose16& pose) {
  if (problem.probes.size() < kFewestProbes) {
    return false;
  }
  const ProbeFit probes(problem);
  const Fit fit = probes.fitOf(poseOf(pose));
  return !probes.isGood(fit) && !probes.isGoodWhereShared(fit);
}

bool provesBetter(const FitProblem& problem, const Pose16& pose, const Pose16& rival) {
  const ProbeFit probes(problem);
  return provesBetter(probes, probes.fitOf(poseOf(pose)), probes.fitOf(poseOf(rival)));
}

bool findBetterPose(const FitProblem& problem, const Pose16& guess, const Pose16& reached,
                    Pose16& better) {
  if (!poseOf(guess).matrix().allFinite()) {
    return false;
  }
  const ProbeFit probes(problem);
  const Fit rival = probes.fitOf(poseOf(reached));
  // If the base only stopped short, a pose elsewhere could win by a repetition of the scene.
  Fit fit = descend(probes, rival, kNearKernel);
  if (!probes.isGoodWhereShared(fit)) {
    for (const Pose& start : startsAround(probes, poseOf(guess))) {
      fit = descend(probes, probes.fitOf(start), kWidestKernel);
      if (probes.isGood(fit)) {
        break;
      }
    }
  }
  Eigen::Matrix4d::Map(better.data()) = fit.pose.matrix();
  return provesBetter(probes, fit, rival);
}

Pose16 descendFrom(const FitProblem& problem, Pose16 pose, bool is_near) {
  const ProbeFit probes(problem);
  Eigen::Matrix4d::Map(pose.data()) =
      descend(probes, probes.fitOf(poseOf(pose)), is_near ? kNearKernel : kWidestKernel)
          .pose.matrix();
  return pose;
}

std::array<int, 2> votesFor(const FitProblem& problem, const Pose16& first, const Pose16& second) {
  const ProbeFit probes(problem);
  return probes.votes(probes.fitOf(poseOf(first)), probes.fitOf(poseOf(second)));
}

double shareOnTarget(const FitProblem& problem, const Pose16& pose) {
  const ProbeFit probes(problem);
  const Fit fit = probes.fitOf(poseOf(pose));
  double count = 0;
  for (std::size_t i = 0; i < fit.offsets.size(); ++i) {
    count += probes.squaredError(fit, i) < kClose * kClose ? 1 : 0;
  }
  return count / static_cast<double>(fit.offsets.size());
}

}  // namespace pcl_rms::detail
