#include "surfaces/degeneracy.h"

#include <Eigen/Eigenvalues>
#include <vector>

#include "surfaces/information.h"

namespace pcl_rms::detail {
namespace {

using Eigen::Vector3d;
using Matrix6d = Eigen::Matrix<double, 6, 6>;
using Motion = Eigen::Matrix<double, 6, 1>;

struct Patch {
  Vector3d lever;  ///< From the pivot, in its sizes.
  Vector3d normal;
  double weight;
};

std::vector<Patch> patchesOf(const WeightedSurfaces& scan, std::size_t size) {
  // Far down a tube, one column of beams on a wall and one ring on the floor fit a plane across it.
  // Such an L has few points, and fills its neighbourhood less than a wall does.
  constexpr float kFewestPoints = 8;
  constexpr float kLeastFill = 0.4F;
  const Surfaces& s = scan.surfaces;
  const Vector3d centre = Eigen::Vector3f(scan.pivot.centre.data()).cast<double>();
  std::vector<Patch> patches;
  patches.reserve(size);
  for (std::size_t i = 0; i < size; ++i) {
    if (const Point& p = scan.points[i];
        scan.weights[i] > 0 && s.count[i] >= kFewestPoints && s.fill[i] > kLeastFill) {
      const Vector3d lever = (Vector3d(p.x, p.y, p.z) - centre) * scan.pivot.inverse_size;
      patches.push_back({lever.cwiseMax(-scan.pivot.longest).cwiseMin(scan.pivot.longest),
                         Vector3d(s.x[i], s.y[i], s.z[i]), scan.weights[i]});
    }
  }
  return patches;
}

Eigen::Matrix3d crossMatrix(const Vector3d& v) {
  return Eigen::Matrix3d::Identity().rowwise().cross(v);
}

/// The squared displacement across the surfaces. Noise tilts every normal a little, and over a
/// long wall that would add up, so a patch counts only if the motion clearly leaves its plane.
double resistance(const std::vector<Patch>& patches, const Motion& motion) {
  constexpr double kLeastSquaredSine = 0.1;  // Of 18 degrees.
  double sum = 0;
  for (const auto& [lever, normal, weight] : patches) {
    const Vector3d moved = motion.head<3>() + motion.tail<3>().cross(lever);
    const double across = moved.dot(normal) * moved.dot(normal);
    sum += across > kLeastSquaredSine * moved.squaredNorm() ? weight * across : 0;
  }
  return sum;
}

}  // namespace

Constraints constraintsOf(const Voxels& voxels, SurfaceFinder& finder) {
  Constraints result;
  Buffer<float> weights;
  const WeightedSurfaces scan = weighSurfaces(finder, voxels.surface_leaf, weights);
  const std::vector<Patch> patches = patchesOf(scan, voxels.points.size());
  if (patches.empty()) {
    return result;
  }

  // As quadratic forms of a motion: how far it moves the patches across their planes, and at all.
  Matrix6d information = Matrix6d::Zero();
  Eigen::Matrix4d moments = Eigen::Matrix4d::Zero();
  for (const auto& [lever, normal, weight] : patches) {
    const Motion row = (Motion() << normal, lever.cross(normal)).finished();
    const Eigen::Vector4d point = lever.homogeneous();
    information.noalias() += weight * row * row.transpose();
    moments.noalias() += weight * point * point.transpose();
  }
  const Eigen::Matrix3d spread = moments.topLeftCorner<3, 3>();
  const Eigen::Matrix3d offset = crossMatrix(moments.topRightCorner<3, 1>());
  Matrix6d displacement;
  displacement << moments(3, 3) * Eigen::Matrix3d::Identity(), -offset, offset,
      spread.trace() * Eigen::Matrix3d::Identity() - spread;
  displacement += 1e-9 * displacement.trace() * Matrix6d::Identity();  // Patches may lie in a line.

  // Each of these motions has a squared displacement of 1.
  const Eigen::GeneralizedSelfAdjointEigenSolver<Matrix6d> solver(information, displacement);
  Motion strengths;
  for (int k = 0; k < 6; ++k) {
    strengths[k] = resistance(patches, solver.eigenvectors().col(k));
  }
  int weakest = 0;
  result.weakest_strength = strengths.minCoeff(&weakest);

  // A row about the sensor is this matrix times the row about the pivot.
  Matrix6d to_sensor = Matrix6d::Identity();
  to_sensor.bottomLeftCorner<3, 3>() =
      crossMatrix(Eigen::Vector3f(scan.pivot.centre.data()).cast<double>() -
                  Vector3d(voxels.frame.sensor.data()));
  to_sensor.bottomRightCorner<3, 3>() /= scan.pivot.inverse_size;
  Matrix6d::Map(result.information.data()) = to_sensor * information * to_sensor.transpose();
  Motion::Map(result.weakest_direction.data()) = to_sensor.transpose()
                                                     .triangularView<Eigen::Upper>()
                                                     .solve(solver.eigenvectors().col(weakest))
                                                     .normalized();
  return result;
}

}  // namespace pcl_rms::detail
