// What a user can read of a balanced run, beyond its sample.

#include <pcl_rms/detail/balanced.h>

#include <Eigen/Eigenvalues>
#include <limits>

#include "state.h"
#include "steps/information.h"

namespace pcl_rms::detail {

Constraints balancedConstraints(const Workspace& workspace) {
  using Matrix = Eigen::Matrix<double, 6, 6>;
  const State& state = workspace.state();
  const Pivot pivot(state.grid.points(), state.surfaces);
  const auto about_pivot = bitCast<std::array<double, 36>>(pivot.information(
      state.grid.points(), state.surfaces, 0, std::numeric_limits<double>::infinity()));
  const Matrix information(about_pivot.data());
  Constraints result;
  if (information.trace() == 0) {
    return result;
  }

  // A row about the sensor is this matrix times the row about the pivot.
  const Eigen::Vector3d lever =
      Eigen::Vector3d(pivot.centre.data()) - Eigen::Vector3d(state.frame.sensor.data());
  Matrix to_sensor = Matrix::Identity();
  to_sensor.bottomLeftCorner<3, 3>() = -Eigen::Matrix3d::Identity().colwise().cross(lever);
  to_sensor.bottomRightCorner<3, 3>() *= pivot.size;
  Matrix::Map(result.information.data()) = to_sensor * information * to_sensor.transpose();

  const Eigen::SelfAdjointEigenSolver<Matrix> solver(information);
  Eigen::Matrix<double, 6, 1>::Map(result.weakest_direction.data()) =
      to_sensor.transpose()
          .triangularView<Eigen::Upper>()
          .solve(solver.eigenvectors().col(0))
          .normalized();
  result.weakest_strength = std::max(0.0, solver.eigenvalues()[0]) / solver.eigenvalues()[5];
  return result;
}

}  // namespace pcl_rms::detail
