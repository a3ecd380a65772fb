#pragma once
// For the library's own code and its tools. No public header includes it.

#include <Eigen/Cholesky>
#include <Eigen/Geometry>

namespace pcl_rms {
namespace detail {

/// One step of Gauss-Newton for a rigid motion: a shift, and then a turn about a pivot.
class PoseStep {
 public:
  using Vector = Eigen::Matrix<double, 6, 1>;
  using Matrix = Eigen::Matrix<double, 6, 6>;

  /// A point at `arm` from the pivot has a squared error of offset' weight offset. `excess` is that
  /// error over the squared width of a Geman-McClure kernel.
  void add(const Eigen::Vector3d& arm, const Eigen::Vector3d& offset, const Eigen::Matrix3d& weight,
           double excess) {
    const Eigen::Matrix3d trusted = weight / ((1 + excess) * (1 + excess));
    const Eigen::Matrix3d turned = trusted.colwise().cross(-arm);  // The Jacobian is [I, -[arm]x].
    lower_.topLeftCorner<3, 3>() += trusted;
    lower_.bottomLeftCorner<3, 3>() += turned;
    lower_.bottomRightCorner<3, 3>() += turned.rowwise().cross(-arm);
    gradient_.head<3>() += trusted * offset;
    gradient_.tail<3>() += turned * offset;
  }

  Matrix hessian() const { return lower_.selfadjointView<Eigen::Lower>(); }

  /// The damping keeps a motion that nothing constrains from running away.
  Vector solve(double damping) const {
    return (hessian() + damping * Matrix::Identity()).ldlt().solve(-gradient_);
  }

 private:
  Matrix lower_ = Matrix::Zero();
  Vector gradient_ = Vector::Zero();
};

}  // namespace detail
}  // namespace pcl_rms
