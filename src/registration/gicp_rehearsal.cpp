#include <pcl_rms/detail/quantile.h>

#include <Eigen/Cholesky>
#include <random>

#include "registration/gicp_cost.h"

namespace pcl_rms::detail {
namespace {

using Eigen::Vector3f;

CloudView viewOf(const std::vector<std::array<float, 4>>& points) {
  CloudView view;
  view.data = reinterpret_cast<const std::uint8_t*>(points.data());
  view.size = points.size();
  view.point_step = sizeof points[0];
  return view;
}

}  // namespace

// The points lie about the origin, where a step is well conditioned. The target is moved in all six
// ways, and every fourth point far, so that a constraint, a robust kernel or a gate shows.
Rehearsal rehearsalOn(const PointTree& source, int neighbours, double reach) {
  Rehearsal rehearsal{{}, {}, neighbours, reach};
  const std::size_t count = std::max<std::size_t>(kRehearsedByGicp, neighbours + 4);
  if (neighbours < 3 || sizeOf(source) < count) {
    return rehearsal;
  }
  const Vector3f middle(source.middle().data());
  std::vector<float> levers;
  for (std::size_t i = 0; i < count; ++i) {
    const Point p = source[(2 * i + 1) * sizeOf(source) / (2 * count)];
    rehearsal.source.push_back({p.x - middle.x(), p.y - middle.y(), p.z - middle.z(), 1});
    levers.push_back(Vector3f(rehearsal.source.back().data()).norm());
  }
  const auto unit = static_cast<float>(std::min(std::abs(reach) / 3, quantile(levers, 0.5) / 20.0));
  const Vector3f turn = Vector3f::Constant(0.3F * unit / quantile(levers, 0.9));
  std::minstd_rand random;
  for (std::size_t i = 0; i < count; ++i) {
    const Vector3f p(rehearsal.source[i].data());
    Vector3f q = p + turn.cross(p) + Vector3f::Constant(0.3F * unit);
    for (int axis = 0; axis < 3; ++axis) {
      q[axis] += (i % 4 == 0 ? unit : unit / 10) * (static_cast<float>(random() % 201) / 100 - 1);
    }
    rehearsal.target.push_back({q.x(), q.y(), q.z(), 1});
  }
  return rehearsal;
}

bool areOurCovariances(const Rehearsal& rehearsal, double across, Matrices theirs) {
  std::vector<Eigen::Matrix3d> ours(rehearsal.source.size());
  findCovariances(*treeOf(viewOf(rehearsal.source)), {rehearsal.neighbours}, across,
                  {ours[0].data(), 3}, 1);
  for (std::size_t i = 0; i < ours.size(); ++i) {
    const auto side = static_cast<Eigen::Index>(theirs.side);
    const Eigen::Matrix3d other =
        Eigen::Matrix3d::Map(theirs.data + i * side * side, Eigen::OuterStride<>(side));
    if (!((other - ours[i]).norm() < kSameSums &&
          std::abs(other.trace() - ours[i].trace()) < kSameSums * across)) {
      return false;
    }
  }
  return true;
}

bool isGicpsStep(const Rehearsal& rehearsal, Matrices of_source, Matrices of_target,
                 const double* hessian, const Pose16& pose) {
  const CloudView target = viewOf(rehearsal.target);
  const GicpClouds clouds{treeOf(viewOf(rehearsal.source)),
                          treeOf(target),
                          target,
                          of_source,
                          of_target,
                          rehearsal.reach,
                          false,
                          1};
  if (!clouds.target) {
    return false;
  }
  const NormalEquations sums =
      GicpCost(clouds).linearize(arrayOf(Eigen::Matrix4d::Identity()), StepFrame::Source);
  const Matrix6d ours(sums.hessian.data());
  const Vector6d scale = ours.diagonal().cwiseSqrt().cwiseInverse();
  const Matrix6d difference = scale.asDiagonal() * (Matrix6d(hessian) - ours) * scale.asDiagonal();
  return (difference.array().abs() < kSameSums).all() &&
         isSameStep(matrixOf(pose), motionOf(ours.ldlt().solve(-Vector6d(sums.gradient.data()))));
}

}  // namespace pcl_rms::detail
