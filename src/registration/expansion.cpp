#include "registration/expansion.h"

#include <vector>

#include "kernels/parallel.h"

namespace pcl_rms::detail {

using Eigen::Matrix3d;
using Eigen::Matrix4d;
using Eigen::Vector3d;

Eigen::Matrix4f EulerPose::matrix() const {
  const auto turn = [&](int axis) {
    return Eigen::AngleAxisf(static_cast<float>(values[3 + axis]), Eigen::Vector3f::Unit(axis));
  };
  const Eigen::Translation3f shift(values.head<3>().cast<float>());
  return turns_about_x_first ? Eigen::Affine3f(shift * (turn(2) * turn(1) * turn(0))).matrix()
                             : Eigen::Affine3f(shift * turn(0) * turn(1) * turn(2)).matrix();
}

Matrix4d EulerPose::derivative(int first, int second) const {
  Matrix4d result = Matrix4d::Zero();
  if (first < 3 || (second >= 0 && second < 3)) {
    result(first % 3, 3) = second < 0 ? 1 : 0;
    return result;
  }
  Matrix3d product = Matrix3d::Identity();
  for (int step = 0; step < 3; ++step) {
    const int axis = turns_about_x_first ? step : 2 - step;
    product = Eigen::AngleAxisd(values[3 + axis], Vector3d::Unit(axis)) * product;
    for (const int by : {first, second}) {
      if (by == 3 + axis) {
        product = -product.colwise().cross(Vector3d::Unit(axis)).eval();
      }
    }
  }
  result.topLeftCorner<3, 3>() = product;
  return result;
}

Expansion::Expansion(const PointTree& source, const Matrix4d& pose, int threads,
                     const AddTerms& add_terms)
    : pose_(pose.cast<float>().cast<double>()) {
  const MovedSource moved{source.view(), rowsOf(pose.cast<float>()), source.middle()};
  middle_ = Eigen::Vector3f(moved.middle.data()).cast<double>().homogeneous();

  // A kernel sums in floats, so it gets a chunk at a time.
  using Totals = Eigen::Matrix<double, PoseSums::kTerms, 1>;
  const std::size_t buckets = source.buckets().size();
  Eigen::Matrix<double, PoseSums::kTerms, Eigen::Dynamic> chunks(
      PoseSums::kTerms, (buckets + kBucketsInChunk - 1) / kBucketsInChunk);
  inChunks(threads, buckets, kBucketsInChunk, [&](auto chunk, auto begin, auto end) {
    PoseSums sums{};
    add_terms(moved, {begin, end}, sums);
    chunks.col(static_cast<Eigen::Index>(chunk)) =
        Eigen::Matrix<float, kMaxLanes, PoseSums::kTerms>::Map(sums.terms[0].data())
            .colwise()
            .sum()
            .cast<double>();
  });
  const Totals totals = chunks.rowwise().sum();

  cost_ = totals[PoseSums::kCost];
  matches_ = static_cast<std::size_t>(totals[PoseSums::kMatches]);
  gradient_ = totals.segment<12>(PoseSums::kGradients);
  const double* t = totals.data();
  for (Eigen::Index a = 0; a < 4; ++a) {
    for (Eigen::Index b = a; b < 4; ++b, t += 6) {
      hessian_.block<3, 3>(3 * a, 3 * b) << t[0], t[1], t[2], t[1], t[3], t[4], t[2], t[4], t[5];
      hessian_.block<3, 3>(3 * b, 3 * a) = hessian_.block<3, 3>(3 * a, 3 * b).eval();
    }
  }
}

Expansion::Vector12d Expansion::entriesOf(const Matrix4d& change) const {
  Vector12d entries;
  entries << change.col(0).head<3>(), change.col(1).head<3>(), change.col(2).head<3>(),
      change.topRows<3>() * middle_;
  return entries;
}

Expansion::Vector12d Expansion::slopeAt(const Matrix4d& pose) const {
  return gradient_ + hessian_.lazyProduct(entriesOf(pose - pose_));
}

double Expansion::costAt(const Matrix4d& pose) const {
  return cost_ + (gradient_ + slopeAt(pose)).dot(entriesOf(pose - pose_)) / 2;
}

void Expansion::derive(const Matrix4d& pose, const std::array<Matrix4d, 6>& derivatives,
                       Vector6d& gradient, Matrix6d* hessian) const {
  Eigen::Matrix<double, 12, 6> jacobian;
  for (int i = 0; i < 6; ++i) {
    jacobian.col(i) = entriesOf(derivatives[i]);
  }
  gradient = jacobian.transpose().lazyProduct(slopeAt(pose));
  if (hessian != nullptr) {
    *hessian = jacobian.transpose().lazyProduct(hessian_.lazyProduct(jacobian).eval());
  }
}

void Expansion::derive(const EulerPose& outer, const Matrix4d& inner, Vector6d& gradient,
                       Matrix6d* hessian) const {
  const Matrix4d pose = outer.matrix().cast<double>() * inner;
  std::array<Matrix4d, 6> derivatives;
  for (int i = 0; i < 6; ++i) {
    derivatives[i] = outer.derivative(i) * inner;
  }
  derive(pose, derivatives, gradient, hessian);
  for (int i = 3; hessian != nullptr && i < 6; ++i) {
    for (int j = 3; j < 6; ++j) {
      (*hessian)(i, j) += slopeAt(pose).dot(entriesOf(outer.derivative(i, j) * inner));
    }
  }
}

}  // namespace pcl_rms::detail
