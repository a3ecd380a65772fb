#include "simulation/scene.h"

#include <algorithm>
#include <cmath>
#include <limits>

namespace pcl_rms::tools {

using Eigen::Vector3d;

Shape Shape::box(const Vector3d& low, const Vector3d& high, double yaw) {
  return {Kind::Box, (low + high) / 2, (high - low).cwiseAbs() / 2, std::cos(yaw), std::sin(yaw)};
}

Shape Shape::cylinder(const Vector3d& base, double radius, double height) {
  return {Kind::Cylinder, base + Vector3d(0, 0, height / 2), {radius, radius, height / 2}};
}

Shape Shape::sphere(const Vector3d& centre, double radius) {
  return {Kind::Sphere, centre, Vector3d::Constant(radius)};
}

std::pair<double, double> Shape::crossing(const Vector3d& from, const Vector3d& along) const {
  const auto turned = [&](const Vector3d& v) {
    return Vector3d(cos_yaw * v.x() + sin_yaw * v.y(), cos_yaw * v.y() - sin_yaw * v.x(), v.z());
  };
  const Vector3d o = turned(from - centre);
  const Vector3d d = turned(along);
  double enter = -std::numeric_limits<double>::infinity();
  double leave = std::numeric_limits<double>::infinity();

  // The first axes are round, and the others lie between two planes.
  const int round = kind == Kind::Box ? 0 : kind == Kind::Cylinder ? 2 : 3;
  if (round > 0) {
    const Vector3d used(1, 1, round == 3 ? 1 : 0);
    const double a = std::max(used.dot(d.cwiseAbs2()), 1e-30);
    const double b = used.dot(o.cwiseProduct(d));
    const double square = b * b - a * (used.dot(o.cwiseAbs2()) - half_size.x() * half_size.x());
    if (square < 0) {
      return {leave, enter};
    }
    enter = (-b - std::sqrt(square)) / a;
    leave = (-b + std::sqrt(square)) / a;
  }
  for (int axis = round; axis < 3; ++axis) {
    const double inverse = 1 / d[axis];
    const double ahead = std::copysign(half_size[axis], inverse);
    enter = std::max(enter, (-ahead - o[axis]) * inverse);
    leave = std::min(leave, (ahead - o[axis]) * inverse);
  }
  return {enter, leave};
}

}  // namespace pcl_rms::tools
