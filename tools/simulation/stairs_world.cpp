#include <algorithm>

#include "simulation/world_parts.h"

namespace pcl_rms::tools::worlds {
namespace {

using Eigen::Vector3d;

constexpr int kFloors = 3;
constexpr double kStorey = 3;
constexpr double kFlightStart = 11.2;  ///< Along x. The stairwell reaches from 10 to 15.
constexpr double kFlightEnd = 13.8;

/// Two flights with a post on every third step, and the landing after each.
void addStorey(double floor, std::vector<Shape>& obstacles) {
  constexpr int kSteps = 9;
  for (const double side : {-1, 1}) {
    const double foot = floor + (side < 0 ? 0 : kStorey / 2);
    const double start = side < 0 ? kFlightStart : kFlightEnd;
    const double tread = -side * (kFlightEnd - kFlightStart) / kSteps;
    for (int step = 0; step < kSteps; ++step) {
      const Vector3d top(start + step * tread, 0.05 * side,
                         foot + (step + 1) * kStorey / 2 / kSteps);
      obstacles.push_back(Shape::box(top, top + Vector3d(tread, 1.15 * side, -0.35)));
      if (step % 3 == 1) {
        obstacles.push_back(Shape::cylinder(top + Vector3d(tread / 2, 0.03 * side, 0), 0.02, 0.9));
      }
    }
    const Vector3d landing(start + kSteps * tread, -1.2, foot + kStorey / 2);
    obstacles.push_back(Shape::box(landing, landing + Vector3d(-1.2 * side, 2.4, -0.2)));
  }
}

/// The place on the floor at a distance along the walk. It ends on the top landing.
Vector3d alongWalk(double distance) {
  std::vector<Vector3d> corners{{-14, 3, 0}, {-3, 0, 0}, {10, 0, 0}};
  for (int floor = 0; floor < kFloors; ++floor) {
    for (const Vector3d& corner :
         {Vector3d(10.6, -0.6, 0), Vector3d(kFlightStart, -0.6, 0), Vector3d(kFlightEnd, -0.6, 1.5),
          Vector3d(14.4, -0.6, 1.5), Vector3d(14.4, 0.6, 1.5), Vector3d(kFlightEnd, 0.6, 1.5),
          Vector3d(kFlightStart, 0.6, 3), Vector3d(10.6, 0.6, 3)}) {
      corners.emplace_back(corner + Vector3d(0, 0, kStorey * floor));
    }
  }
  Vector3d place = corners[0];
  for (std::size_t i = 1; i < corners.size(); ++i) {
    const Vector3d leg = corners[i] - corners[i - 1];
    place += leg * std::clamp(distance / leg.norm(), 0.0, 1.0);
    distance -= leg.norm();
  }
  return place;
}

}  // namespace

/// A sensor carried from a yard through a corridor 1.4 m wide, and up three floors of a stairwell
/// of 2.4 x 5 m.
World stairs(Random& random, std::size_t frames) {
  World world{{}, Lidar::mid360(), {}};
  world.scene.rooms = {Shape::box({-30, -12, 0}, {0, 12, 13}),
                       Shape::box({-500, -500, 13}, {500, 500, 500}),  // The sky.
                       Shape::box({0, -0.7, 0}, {10, 0.7, 2.6}),
                       Shape::box({10, -1.2, 0}, {15, 1.2, kStorey * (kFloors + 1)})};
  for (int door = 0; door < 4; ++door) {
    const double side = door % 2 == 0 ? -1 : 1;
    const Vector3d low{1 + 2.2 * door + random(0, 0.6), 0.6 * side, 0};
    world.scene.rooms.push_back(Shape::box(low, low + Vector3d(0.9, 0.3 * side, 2.1)));
  }
  for (int i = 0; i < 8; ++i) {
    const Vector3d low{-27 + 3 * i + random(0, 1), (i % 2 == 0 ? -1 : 1) * random(7, 9), 0};
    const Vector3d size{random(1, 2.5), random(1, 2), random(1.5, 4)};
    world.scene.obstacles.push_back(Shape::box(low, low + size, random(0, 1)));
  }
  for (int floor = 0; floor < kFloors; ++floor) {
    addStorey(kStorey * floor, world.scene.obstacles);
  }
  const Sway sway(random);
  world.poses = followPath(frames == 0 ? 620 : frames, [&](double time) {
    const auto rounded = [](double distance) {
      Vector3d mean = Vector3d::Zero();  // Over 1 m, with less weight on its ends.
      for (int i = -19; i <= 19; ++i) {
        mean += alongWalk(distance + i / 40.0) * (20 - std::abs(i)) / 400;
      }
      return mean;
    };
    const double distance = std::min(0.5 + 0.09 * time, 56.0);
    const Vector3d ahead = rounded(distance + 0.8) - rounded(distance - 0.8);
    return std::pair<Vector3d, Vector3d>(
        rounded(distance) + Vector3d(0, 0, 1.3) + 0.05 * sway.position(time),
        Vector3d(0, 0, std::atan2(ahead.y(), ahead.x())) + 0.12 * sway.angles(time));
  });
  return world;
}

}  // namespace pcl_rms::tools::worlds
