#include "registration/gicp_cost.h"

#include <optional>

#include "registration/gicp_pairs.h"

namespace pcl_rms::detail {
namespace {

Eigen::Matrix4d generatorOf(const Vector6d& twist) {
  Eigen::Matrix4d generator = Eigen::Matrix4d::Zero();
  generator.topRows<3>() << -Eigen::Matrix3d::Identity().colwise().cross(twist.head<3>()),
      twist.tail<3>();
  return generator;
}

}  // namespace

Eigen::Matrix4d motionOf(const Vector6d& twist) {
  const Eigen::Matrix4d g = generatorOf(twist);
  const double angle = std::max(twist.head<3>().norm(), 1e-4);  // Below it, the factors are flat.
  return Eigen::Matrix4d::Identity() + g + (1 - std::cos(angle)) / (angle * angle) * g * g +
         (angle - std::sin(angle)) / (angle * angle * angle) * g * g * g;
}

struct GicpCost::State {
  GicpPairs pairs;
  std::optional<Expansion> last;
};

GicpCost::GicpCost(const GicpClouds& clouds) : state_(new State{GicpPairs(clouds), {}}) {}
GicpCost::~GicpCost() = default;

NormalEquations GicpCost::linearize(const Pose16& pose, StepFrame frame) {
  const Eigen::Matrix4d matrix = matrixOf(pose);
  const Expansion& cost = state_->last.emplace(state_->pairs.matchAndExpand(matrix.cast<float>()));
  std::array<Eigen::Matrix4d, 6> derivatives;
  for (int i = 0; i < 6; ++i) {
    const Eigen::Matrix4d generator = generatorOf(Vector6d::Unit(i));
    derivatives[i] = frame == StepFrame::Source ? matrix * generator : generator * matrix;
  }
  Vector6d gradient;
  Matrix6d hessian;
  cost.derive(matrix, derivatives, gradient, &hessian);
  NormalEquations result{cost.costAt(matrix), cost.matches(), {}, {}};
  Matrix6d::Map(result.hessian.data()) = hessian;
  Vector6d::Map(result.gradient.data()) = gradient;
  return result;
}

double GicpCost::at(const Pose16& pose) const {
  return state_->last.value().costAt(matrixOf(pose));
}

}  // namespace pcl_rms::detail
