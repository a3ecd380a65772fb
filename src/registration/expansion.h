#pragma once

#include <pcl_rms/detail/registration/outcome.h>

#include <Eigen/Geometry>
#include <functional>

#include "kernels/kernels.h"
#include "registration/constants.h"
#include "search/point_tree.h"

namespace pcl_rms::detail {

using Vector6d = Eigen::Matrix<double, 6, 1>;
using Matrix6d = Eigen::Matrix<double, 6, 6>;

inline Eigen::Matrix4d matrixOf(const Pose16& pose) { return Eigen::Matrix4d(pose.data()); }

template <typename Matrix>
Pose16 arrayOf(const Matrix& matrix) {
  Pose16 pose;
  Eigen::Matrix4d::Map(pose.data()) = matrix.template cast<double>();
  return pose;
}

inline PoseRows rowsOf(const Eigen::Matrix4f& pose) {
  PoseRows rows;
  Eigen::Matrix<float, 3, 4, Eigen::RowMajor>::Map(rows[0].data()) = pose.topRows<3>();
  return rows;
}

/// Whether two short motions agree in their shifts and in their turns. The sense of a turn about an
/// axis is left out, since Euler angles can give it either way.
inline bool isSameStep(const Eigen::Matrix4d& a, const Eigen::Matrix4d& b) {
  const auto turn = [](const Eigen::Matrix4d& m) {
    return Eigen::Vector3d(m(2, 1) - m(1, 2), m(0, 2) - m(2, 0), m(1, 0) - m(0, 1))
        .cwiseAbs()
        .eval();
  };
  return a.col(3).head<3>().isApprox(b.col(3).head<3>(), kSameStep) &&
         turn(a).isApprox(turn(b), kSameStep);
}

/// A shift, and turns about x, y and z. PCL's GICP applies the turn about x first, and NDT last.
struct EulerPose {
  /// In floats, as PCL has it.
  Eigen::Matrix4f matrix() const;
  /// By one value, and by another unless that is -1.
  Eigen::Matrix4d derivative(int first, int second = -1) const;

  Vector6d values;
  bool turns_about_x_first;
};

/// A cost to the second order in the twelve entries of a pose. For GICP under one set of matches
/// that is the cost itself, so a solver needs no further pass over the points.
class Expansion {
 public:
  using AddTerms = std::function<void(const MovedSource& source, Run buckets, PoseSums& sums)>;

  /// About the pose as floats hold it.
  Expansion(const PointTree& source, const Eigen::Matrix4d& pose, int threads,
            const AddTerms& add_terms);

  std::size_t matches() const { return matches_; }
  double costAt(const Eigen::Matrix4d& pose) const;

  /// By six values, from the pose's derivative by each. The Hessian is Gauss and Newton's.
  void derive(const Eigen::Matrix4d& pose, const std::array<Eigen::Matrix4d, 6>& derivatives,
              Vector6d& gradient, Matrix6d* hessian) const;
  /// By the values of a pose that is applied after `inner`. The Hessian is the whole one.
  void derive(const EulerPose& outer, const Eigen::Matrix4d& inner, Vector6d& gradient,
              Matrix6d* hessian) const;

 private:
  using Vector12d = Eigen::Matrix<double, 12, 1>;

  Vector12d entriesOf(const Eigen::Matrix4d& change) const;
  Vector12d slopeAt(const Eigen::Matrix4d& pose) const;

  Eigen::Matrix4d pose_;
  Eigen::Vector4d middle_;
  double cost_;
  std::size_t matches_;
  Vector12d gradient_;
  Eigen::Matrix<double, 12, 12> hessian_;
};

}  // namespace pcl_rms::detail
