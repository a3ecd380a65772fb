#pragma once

#include <Eigen/Core>
#include <utility>
#include <vector>

namespace pcl_rms::tools {

/// A convex shape: a box turned about z, an upright cylinder or a sphere.
struct Shape {
  enum class Kind { Box, Cylinder, Sphere };

  static Shape box(const Eigen::Vector3d& low, const Eigen::Vector3d& high, double yaw = 0);
  static Shape cylinder(const Eigen::Vector3d& base, double radius, double height);
  static Shape sphere(const Eigen::Vector3d& centre, double radius);

  /// Where a ray of unit direction enters and leaves; the first is the larger if it misses.
  std::pair<double, double> crossing(const Eigen::Vector3d& from,
                                     const Eigen::Vector3d& along) const;

  Kind kind;
  Eigen::Vector3d centre;
  Eigen::Vector3d half_size;
  double cos_yaw = 1;
  double sin_yaw = 0;
  double mean_depth = 0;  ///< How far a ray gets inside: 0 for a solid, more for foliage.
};

/// Free space is the union of the rooms, less the obstacles.
struct Scene {
  std::vector<Shape> rooms;
  std::vector<Shape> obstacles;
};

}  // namespace pcl_rms::tools
