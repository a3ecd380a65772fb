#include "registration/probe_fit.h"

#include <Eigen/Cholesky>
#include <algorithm>
#include <cmath>

namespace pcl_rms::detail {
namespace {

using Eigen::Matrix3d;
using Eigen::Vector3d;

// Lengths are in leaves.

/// A probe that is nearer to the target than this lies on it: a few times a scan's noise.
constexpr double kClose = 0.4;
/// One on a plane may be this far, since it lies between the target's points and not on one.
constexpr double kCloseOnPlane = 2 * kClose;
/// A probe has the target around it if that is nearer than this, which spans the gap between rings.
constexpr double kAround = 4;
/// A surface that is thinner than this, beside its width, is a plane.
constexpr double kPlaneVariance = 0.1;
/// Foliage and poles pull every way, but the nearest point says less of where they belong.
constexpr double kRoughWeight = 0.15;
/// What fewer probes than this constrain cannot be judged.
constexpr double kSlack = 2;
/// Poses that move the probes less than this apart are the same to them.
constexpr double kLeastMove = 0.1;
/// In standard errors. It is low, since a doubt only costs the time of the base's own run.
constexpr double kLeastDoubt = 0.5;
/// The offset of a probe that has no match, and the furthest position that a search can square.
constexpr double kNowhere = 1e6;
constexpr double kFurthestQuery = 1e18;

bool isPlane(const Probe& probe) { return probe.across < kPlaneVariance; }

bool isCovered(const ProbeFit::Fit& a, const ProbeFit::Fit& b, std::size_t i) {
  return std::max(a.offsets[i].norm(), b.offsets[i].norm()) < kAround;
}

}  // namespace

ProbeFit::ProbeFit(const FitProblem& problem) : problem_(problem) {
  const std::vector<Probe>& probes = problem.probes;
  for (int axis = 0; axis < 3; ++axis) {  // The median, which no stray point moves.
    std::vector<double> values(probes.size());
    std::transform(probes.begin(), probes.end(), values.begin(),
                   [&](const Probe& p) { return p.point[axis]; });
    std::nth_element(values.data(), &values[values.size() / 2], values.data() + values.size());
    middle_[axis] = values[values.size() / 2];
  }
  for (const Probe& probe : probes) {
    const Vector3d normal(probe.normal.data());
    points_.emplace_back((Vector3d(probe.point.data()) - middle_) / problem.leaf);
    weights_.push_back(isPlane(probe) ? Matrix3d(normal * normal.transpose())
                                      : Matrix3d(kRoughWeight * Matrix3d::Identity()));
    information_ += weights_.back();
  }
}

ProbeFit::Fit ProbeFit::fitOf(const Pose& pose) const {
  Fit fit{pose, std::vector<Vector3d>(points_.size(), Vector3d::Constant(kNowhere))};
  for (std::size_t i = 0; i < points_.size(); ++i) {
    const Vector3d point = pose * (middle_ + problem_.leaf * points_[i]);
    std::array<double, 3> nearest{point.x(), point.y(), point.z()};
    if (point.lpNorm<1>() < kFurthestQuery && problem_.find_nearest(problem_.probes[i], nearest)) {
      const Vector3d offset = point - Vector3d(nearest.data());
      if (offset.allFinite()) {
        fit.offsets[i] = pose.linear().transpose() * offset / problem_.leaf;
      }
    }
  }
  return fit;
}

bool ProbeFit::isGood(const Fit& fit, double least_share) const {
  const Matrix3d slack = kSlack * Matrix3d::Identity();
  Matrix3d surplus = slack - least_share * (information_ + slack);
  for (std::size_t i = 0; i < points_.size(); ++i) {
    const double within = isPlane(problem_.probes[i]) ? kCloseOnPlane : kClose;
    if (squaredError(fit, i) < within * within) {
      surplus += weights_[i];
    }
  }
  return surplus.llt().info() == Eigen::Success;
}

// A proof leaves out distances along a plane, and points with no surface, such as a lone ring's.
// Both are least where two scans' rings coincide.
double ProbeFit::signTest(const Fit& a, const Fit& b, bool is_proof) const {
  const auto lies_on = [&](const Fit& fit, std::size_t i) {
    return static_cast<int>((is_proof ? squaredGap(fit, i) : squaredError(fit, i)) <
                            kClose * kClose);
  };
  double ahead = 0;
  double differing = 0;
  for (std::size_t i = 0; i < points_.size(); ++i) {
    if (!is_proof || (isCovered(a, b, i) && problem_.probes[i].across < 1)) {
      const int difference = lies_on(a, i) - lies_on(b, i);
      ahead += difference;
      differing += std::abs(difference);
    }
  }
  return ahead / std::sqrt(std::max(differing, 1.0));
}

// Distances along a plane do not count: they are least where two scans' rings coincide.
double ProbeFit::closerBy(const Fit& a, const Fit& b) const {
  const auto loss = [&](const Fit& fit, std::size_t i) {
    const double square = squaredGap(fit, i);
    return square / (square + kClose * kClose);
  };
  double sum = 0;
  double squares = 1e-12;
  for (std::size_t i = 0; i < points_.size(); ++i) {
    if (isCovered(a, b, i)) {
      const double difference = loss(b, i) - loss(a, i);
      sum += difference;
      squares += difference * difference;
    }
  }
  return sum / std::sqrt(squares);
}

double ProbeFit::squaredError(const Fit& fit, std::size_t i) const {
  return squaredGap(fit, i) + (kClose / kAround * fit.offsets[i]).squaredNorm();
}

ProbeFit::Pose ProbeFit::moved(const Pose& pose, const Vector3d& shift,
                               const Vector3d& turn) const {
  return pose * Eigen::Translation3d(middle_ + problem_.leaf * shift) *
         Eigen::AngleAxisd(turn.norm(), turn.normalized()) * Eigen::Translation3d(-middle_);
}

bool fitsWell(const FitProblem& problem, const double* pose) {
  if (problem.probes.size() < ProbeFit::kFewestProbes) {
    return false;
  }
  const ProbeFit probes(problem);
  return probes.isGood(probes.fitOf(ProbeFit::Pose(Eigen::Matrix4d(pose))));
}

bool fitsClearlyWorse(const FitProblem& problem, const double* pose, const double* other) {
  const ProbeFit::Pose a{Eigen::Matrix4d(pose)};
  const ProbeFit::Pose b{Eigen::Matrix4d(other)};
  double moved = 0;
  for (const Probe& probe : problem.probes) {
    moved += (a * Vector3d(probe.point.data()) - b * Vector3d(probe.point.data())).norm();
  }
  if (problem.probes.size() < ProbeFit::kFewestProbes ||
      moved < kLeastMove * problem.leaf * static_cast<double>(problem.probes.size())) {
    return false;
  }
  const ProbeFit probes(problem);
  return probes.closerBy(probes.fitOf(b), probes.fitOf(a)) > kLeastDoubt;
}

}  // namespace pcl_rms::detail
