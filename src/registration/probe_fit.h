#pragma once

#include <pcl_rms/detail/registration/coarse_stage.h>

#include <Eigen/Geometry>
#include <vector>

#include "registration/constants.h"

namespace pcl_rms::detail {

/// The probes about their middle and in leaves, and how well a pose lays them on the target.
class ProbeFit {
 public:
  using Pose = Eigen::Isometry3d;

  /// A pose, and each probe's offset from the target under it, in the probes' frame.
  struct Fit {
    Pose pose;
    std::vector<Eigen::Vector3d> offsets;
  };

  explicit ProbeFit(const FitProblem& problem);

  Fit fitOf(const Pose& pose) const;
  /// Whether most of what constrains each direction lies near the target. Most of a road still does
  /// after a slip along it, so a share of all the probes would not tell.
  bool isGood(const Fit& fit, double least_share = kLeastShare) const {
    return holds(fit, least_share, HUGE_VAL);
  }
  /// The same among the probes that have the target around them. A right pose passes, however
  /// little the clouds overlap.
  bool isGoodWhereShared(const Fit& fit) const { return holds(fit, kLeastShare, kAround); }
  /// How many probes lie on the target under only `a`, and under only `b`, among those that have it
  /// around them under both. A pose that only adds overlap gains nothing.
  std::array<int, 2> votes(const Fit& a, const Fit& b) const;
  /// By how many standard deviations of chance `a` has more of them.
  double advantage(const Fit& a, const Fit& b) const {
    const auto [ours, theirs] = votes(a, b);
    return (ours - theirs) / std::sqrt(std::max(ours + theirs, 1));
  }

  /// A probe far along its plane from the nearest point is not on the target either.
  double squaredError(const Fit& fit, std::size_t i) const;
  /// The pose after a shift, and a turn about the probes' middle.
  Pose moved(const Pose& pose, const Eigen::Vector3d& shift, const Eigen::Vector3d& turn) const;

  double leaf() const { return problem_.leaf; }
  const std::vector<Eigen::Vector3d>& points() const { return points_; }
  /// An offset d is a squared error of d' weight d.
  const Eigen::Matrix3d& weight(std::size_t i) const { return weights_[i]; }
  /// The sum of the weights: how firmly the probes constrain a shift.
  const Eigen::Matrix3d& information() const { return information_; }

 private:
  bool holds(const Fit& fit, double least_share, double around) const;
  double squaredGap(const Fit& fit, std::size_t i) const {
    return fit.offsets[i].dot(weights_[i] * fit.offsets[i]);
  }

  const FitProblem& problem_;
  Eigen::Vector3d middle_;
  std::vector<Eigen::Vector3d> points_;
  std::vector<Eigen::Matrix3d> weights_;
  Eigen::Matrix3d information_ = Eigen::Matrix3d::Zero();
};

}  // namespace pcl_rms::detail
