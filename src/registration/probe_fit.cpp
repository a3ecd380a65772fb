#include "registration/probe_fit.h"

#include <pcl_rms/detail/quantile.h>

#include <Eigen/Cholesky>
#include <algorithm>
#include <cmath>

#include "kernels/kernels.h"
#include "search/point_tree.h"

namespace pcl_rms::detail {
namespace {

using Eigen::Matrix3d;
using Eigen::Vector3d;

bool isPlane(const Probe& probe) { return probe.across < kPlaneVariance; }

}  // namespace

ProbeFit::ProbeFit(const FitProblem& problem) : problem_(problem) {
  const std::vector<Probe>& probes = problem.probes;
  for (int axis = 0; axis < 3; ++axis) {  // The median, which no stray point moves.
    middle_[axis] = quantile(probes, 0.5, [&](const Probe& p) { return p.point[axis]; });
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
  const PointTree& target = *problem_.target;
  Fit fit{pose, std::vector<Vector3d>(points_.size(), Vector3d::Constant(kNowhere))};
  for (std::size_t i = 0; i < points_.size(); ++i) {
    const Vector3d point = pose * (middle_ + problem_.leaf * points_[i]);
    if (point.lpNorm<1>() < kFurthestQuery) {
      const Eigen::Vector3f query = point.cast<float>();
      float square = 0;
      const Point p = target[activeKernels().find_nearest(target.view(), query.data(), square)];
      fit.offsets[i] = pose.linear().transpose() * (point - Vector3d(p.x, p.y, p.z)) / leaf();
    }
  }
  return fit;
}

bool ProbeFit::holds(const Fit& fit, double least_share, double around) const {
  Matrix3d surplus = (1 - least_share) * kSlack * Matrix3d::Identity();
  for (std::size_t i = 0; i < points_.size(); ++i) {
    const double within = isPlane(problem_.probes[i]) ? kCloseOnPlane : kClose;
    if (fit.offsets[i].norm() < around) {
      surplus += ((squaredError(fit, i) < within * within ? 1 : 0) - least_share) * weights_[i];
    }
  }
  return surplus.llt().info() == Eigen::Success;
}

// It leaves out distances along a plane, and points with no surface, such as a lone ring's. Both
// are least where two scans' rings coincide.
std::array<int, 2> ProbeFit::votes(const Fit& a, const Fit& b) const {
  const auto lies_on = [&](const Fit& fit, std::size_t i) {
    return squaredGap(fit, i) < kClose * kClose;
  };
  std::array<int, 2> counts{};
  for (std::size_t i = 0; i < points_.size(); ++i) {
    if (std::max(a.offsets[i].norm(), b.offsets[i].norm()) < kAround &&
        problem_.probes[i].across < 1 && lies_on(a, i) != lies_on(b, i)) {
      ++counts[lies_on(a, i) ? 0 : 1];
    }
  }
  return counts;
}

double ProbeFit::squaredError(const Fit& fit, std::size_t i) const {
  return squaredGap(fit, i) + (kClose / kAround * fit.offsets[i]).squaredNorm();
}

ProbeFit::Pose ProbeFit::moved(const Pose& pose, const Vector3d& shift,
                               const Vector3d& turn) const {
  return pose * Eigen::Translation3d(middle_ + problem_.leaf * shift) *
         Eigen::AngleAxisd(turn.norm(), turn.normalized()) * Eigen::Translation3d(-middle_);
}

}  // namespace pcl_rms::detail
