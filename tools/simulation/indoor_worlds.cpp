#include <algorithm>

#include "simulation/world_parts.h"

namespace pcl_rms::tools::worlds {
namespace {

using Eigen::Vector3d;

/// The point at a distance along the 50 m middle line of the corridors, a rectangle of 16 x 9 m.
Vector3d alongLoop(double distance) {
  const double s = distance - 50 * std::floor(distance / 50);
  return {std::clamp(s, 0.0, 16.0) - std::clamp(s - 25, 0.0, 16.0),
          std::clamp(s - 16, 0.0, 9.0) - std::clamp(s - 41, 0.0, 9.0), 0};
}

}  // namespace

/// A drone's loop through corridors 2 m wide and a round room, with ten small boxes on the walls.
World corridors(Random& random, std::size_t frames) {
  World world{{}, {64, 1024, 45, 0, 30, 0.01}, {}};
  world.scene.rooms = {Shape::box({-1, -1, 0}, {17, 1, 3}), Shape::box({15, -1, 0}, {17, 10, 3}),
                       Shape::box({-1, 8, 0}, {17, 10, 3}), Shape::box({-1, -1, 0}, {1, 10, 3}),
                       Shape::cylinder({8, 9, 0}, 4.5, 3)};
  for (const double place : {2.0, 6.5, 11.0, 14.0, 18.5, 22.5, 26.5, 39.5, 43.5, 47.5}) {
    const double s = place + random(-0.4, 0.4);
    const Vector3d aside =
        (alongLoop(s + 0.01) - alongLoop(s)).normalized().cross(Vector3d::UnitZ());
    const double side = random(0, 1) < 0.5 ? -1 : 1;
    const Vector3d centre = alongLoop(s) + side * aside + Vector3d(0, 0, random(0.5, 2.5));
    const Vector3d half{random(0.15, 0.3), random(0.15, 0.3), random(0.15, 0.3)};
    world.scene.obstacles.push_back(Shape::box(centre - half, centre + half));
  }
  const Sway sway(random);
  world.poses = followPath(frames == 0 ? 258 : frames, [&](double time) {
    Vector3d middle = Vector3d::Zero();  // Averaged over 2 m, which rounds the corners.
    for (int i = -50; i <= 50; ++i) {
      middle += alongLoop(0.2 * time + 0.02 * i) / 101;
    }
    return std::pair<Vector3d, Vector3d>(
        middle + Vector3d(0, 0, 1.5) + sway.position(time).cwiseProduct(Vector3d(0.15, 0.15, 0.4)),
        Vector3d(0, 0, 2 * M_PI * time / 250) + sway.angles(time) * 0.3);
  });
  return world;
}

/// A drone's climb of 14 m in a hall 22 m high, whose walls and pillars are alike at every height
/// but for a few ledges and ornaments.
World hall(Random& random, std::size_t frames) {
  World world{{}, {16, 1024, 33, 0, 50, 0.01}, {}};
  world.scene.rooms = {Shape::box({-14, -7, 0}, {14, 7, 22}), Shape::cylinder({14, 0, 0}, 5, 22)};
  for (const double side : {-1, 1}) {
    for (const double x : {-10, -5, 0, 5, 10}) {
      world.scene.obstacles.push_back(Shape::cylinder({x, 5 * side, 0}, 0.5, 22));
    }
    for (const double z : {6.0, 13.0}) {
      world.scene.obstacles.push_back(Shape::box({-14, 6.6 * side, z}, {14, 7 * side, z + 0.4}));
    }
    for (int i = 0; i < 10; ++i) {
      const Vector3d low{random(-13, 12), 7 * side, 2 * i + random(0, 2)};
      const Vector3d size{random(0.5, 1.5), -side * random(0.3, 0.8), random(0.5, 1.5)};
      world.scene.obstacles.push_back(Shape::box(low, low + size));
    }
  }
  world.scene.obstacles.push_back(Shape::box({-14, -7, 8}, {-11, 7, 9}));  // A gallery.
  const Sway sway(random);
  world.poses = followPath(frames == 0 ? 200 : frames, [&](double time) {
    const double height = 1.5 + 7 * (1 - std::cos(M_PI * time / 192));
    return std::pair<Vector3d, Vector3d>(
        Vector3d(0, 0, height) + sway.position(time).cwiseProduct(Vector3d(1, 1, 0.05)),
        sway.angles(time).cwiseProduct(Vector3d(0.1, 0.1, 0.4)));
  });
  return world;
}

}  // namespace pcl_rms::tools::worlds
