#pragma once
// GICP by its definition, for the stand-ins of other projects' classes.

#include <Eigen/Eigenvalues>
#include <Eigen/Geometry>

#include "support/clouds.h"

namespace pcl_rms::test::stand_in {

using Vector6d = Eigen::Matrix<double, 6, 1>;
using Matrix6d = Eigen::Matrix<double, 6, 6>;

/// How a fork differs from the original, under the same name.
struct Edits {
  double cauchy_scale = INFINITY;
  double across = 1e-3;
  bool is_planar = false;
};

inline Eigen::Vector3d positionOf(const Point& point) {
  return point.getVector3fMap().cast<double>();
}

template <typename List, typename Search>
List covariancesOf(const Cloud& cloud, const Search& search, int k, double across) {
  List list(cloud.size(), Eigen::Matrix4d::Zero());
  Indices nearest;
  std::vector<float> squares;
  for (std::size_t i = 0; i < cloud.size(); ++i) {
    Eigen::Matrix3Xd points(3, search.nearestKSearch(cloud[i], k, nearest, squares));
    for (int j = 0; j < points.cols(); ++j) {
      points.col(j) = positionOf(cloud[nearest[j]]);
    }
    points.colwise() -= points.rowwise().mean().eval();
    const Eigen::Matrix3d spread = points.lazyProduct(points.transpose());
    const Eigen::Vector3d n =
        Eigen::SelfAdjointEigenSolver<Eigen::Matrix3d>(spread).eigenvectors().col(0);
    list[i].template topLeftCorner<3, 3>() =
        Eigen::Matrix3d::Identity() - (1 - across) * n * n.transpose();
  }
  return list;
}

struct Pairing {
  Eigen::Vector3d from, to;
  Eigen::Matrix3d weight;
};

template <typename List, typename Search>
std::vector<Pairing> pairUp(const Cloud& source, const List& of_source, const Search& target,
                            const List& of_target, const Eigen::Isometry3d& pose, double reach,
                            const Edits& edits) {
  std::vector<Pairing> pairs;
  Indices nearest;
  std::vector<float> squares;
  for (std::size_t i = 0; i < source.size(); ++i) {
    Point moved;
    moved.getVector3fMap() = (pose * positionOf(source[i])).cast<float>();
    target.nearestKSearch(moved, 1, nearest, squares);
    if (squares[0] < reach * reach) {
      const Eigen::Matrix4d both =
          of_target[nearest[0]] + pose.matrix() * of_source[i] * pose.matrix().transpose();
      const double trust = 1 / (1 + squares[0] / (edits.cauchy_scale * edits.cauchy_scale));
      pairs.push_back({positionOf(source[i]), positionOf((*target.getInputCloud())[nearest[0]]),
                       trust * both.topLeftCorner<3, 3>().inverse()});
    }
  }
  return pairs;
}

/// The squared Mahalanobis distances. A step is a turn and then a shift, before or after the pose.
inline double sumOf(const std::vector<Pairing>& pairs, const Eigen::Isometry3d& pose,
                    bool steps_before, Matrix6d& hessian, Vector6d& gradient) {
  double sum = 0;
  hessian.setZero();
  gradient.setZero();
  for (const Pairing& pair : pairs) {
    const Eigen::Vector3d miss = pose * pair.from - pair.to;
    Eigen::Matrix<double, 3, 6> slope;
    for (int axis = 0; axis < 3; ++axis) {
      const Eigen::Vector3d unit = Eigen::Vector3d::Unit(axis);
      slope.col(axis) = steps_before ? Eigen::Vector3d(pose.linear() * unit.cross(pair.from))
                                     : unit.cross(pose * pair.from);
      slope.col(3 + axis) = steps_before ? Eigen::Vector3d(pose.linear() * unit) : unit;
    }
    sum += miss.dot(pair.weight * miss);
    gradient += slope.transpose() * pair.weight * miss;
    hessian += slope.transpose() * pair.weight * slope;
  }
  return sum;
}

inline Eigen::Isometry3d stepOf(const Matrix6d& hessian, const Vector6d& gradient,
                                const Edits& edits) {
  Vector6d step = hessian.ldlt().solve(-gradient);
  if (edits.is_planar) {
    step[0] = step[1] = step[5] = 0;
  }
  return Eigen::Translation3d(step.tail<3>()) *
         Eigen::AngleAxisd(step.head<3>().norm(), step.head<3>().normalized());
}

}  // namespace pcl_rms::test::stand_in
