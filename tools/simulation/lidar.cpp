#include "simulation/lidar.h"

#include <cmath>
#include <limits>
#include <random>

#include "formats/positions.h"

namespace pcl_rms::tools {
namespace {

using Eigen::Vector3d;

/// The distance at which a ray leaves the union of the rooms.
double wallDistance(const std::vector<Shape>& rooms, const Vector3d& from, const Vector3d& along) {
  constexpr double kSeam = 1e-9;
  double distance = 0;
  for (double before = -1; distance > before;) {
    before = distance;
    for (const Shape& room : rooms) {
      const auto [enter, leave] = room.crossing(from, along);
      distance = enter <= distance + kSeam && leave > distance ? leave : distance;
    }
  }
  return distance;
}

/// The obstacles that may touch the half-plane in which a column's beams lie.
std::vector<Shape> nearColumn(const std::vector<Shape>& obstacles, const Pose& pose,
                              const Vector3d& heading, double range) {
  const Vector3d ahead = pose.linear() * heading;
  const Vector3d aside = pose.linear().col(2).cross(ahead);
  std::vector<Shape> near;
  for (const Shape& shape : obstacles) {
    const Vector3d offset = shape.centre - pose.translation();
    const double radius = shape.half_size.norm();
    if (std::abs(offset.dot(aside)) < radius && offset.dot(ahead) > -radius &&
        offset.norm() < range + radius) {
      near.push_back(shape);
    }
  }
  return near;
}

}  // namespace

Scan Lidar::scan(const Scene& scene, const Pose& pose, std::uint64_t seed) const {
  std::mt19937_64 engine(seed);
  std::normal_distribution<double> normal;
  std::exponential_distribution<double> exponential;
  std::vector<float> values(std::size_t{4} * rows * columns);
  const bool spins = pattern == Pattern::Spinning;
  for (int column = 0; column < columns; ++column) {
    // In scans. The two rates share no period with each other or with a scan.
    const double time = static_cast<double>(seed & 0xFFFFFFFF) + 1.0 * column / columns;
    const double nod = 2 * std::abs(std::remainder(M_SQRT2 * time, 1));
    const double azimuth =
        spins ? 2 * M_PI * (column + 0.5) / columns - M_PI : 2 * M_PI * 6.2 * M_E * time;
    const Vector3d heading(std::cos(azimuth), std::sin(azimuth), 0);
    const std::vector<Shape> obstacles = nearColumn(scene.obstacles, pose, heading, range);
    for (int row = 0; row < rows; ++row) {
      const double down = spins ? row / (rows - 1.0) : 0.93 * nod + 0.07 * row / (rows - 1.0);
      const double elevation = (pitch_degrees + fov_degrees * (0.5 - down)) * M_PI / 180;
      const Vector3d beam = std::cos(elevation) * heading + Vector3d(0, 0, std::sin(elevation));
      const Vector3d along = pose.linear() * beam;
      double distance = wallDistance(scene.rooms, pose.translation(), along);
      for (const Shape& shape : obstacles) {
        const auto [enter, leave] = shape.crossing(pose.translation(), along);
        if (enter > 0 && enter < leave && enter < distance) {
          const double hit =
              enter + (shape.mean_depth > 0 ? shape.mean_depth * exponential(engine) : 0);
          distance = hit < leave ? std::min(hit, distance) : distance;
        }
      }
      distance = distance <= range ? distance + noise * normal(engine)
                                   : std::numeric_limits<double>::quiet_NaN();
      const std::size_t index = spins ? row * columns + column : column * rows + row;
      Eigen::Map<Eigen::Vector4f> point(&values[4 * index]);
      point << (distance * beam).cast<float>(), static_cast<float>(row);
    }
  }
  Scan result = scanOfFloats({"x", "y", "z", "ring"}, values);
  result.cloud.width = spins ? columns : rows * columns;
  result.cloud.height = spins ? rows : 1;
  result.cloud.row_step = result.cloud.width * result.cloud.point_step;
  return result;
}

}  // namespace pcl_rms::tools
