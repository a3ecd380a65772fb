
#include "simulation/world_parts.h"

namespace pcl_rms::tools::worlds {
namespace {

using Eigen::Vector3d;

void addTree(Random& random, const Vector3d& foot, std::vector<Shape>& shapes) {
  shapes.push_back(Shape::cylinder(foot, random(0.15, 0.3), 3.5));
  shapes.push_back(Shape::sphere(foot + Vector3d(0, 0, 4.2), random(1.5, 2.5)));
  shapes.back().mean_depth = 0.6;
}

/// 16 m of one side of a street: a house, a lamp, most often a tree, and parked cars.
void addStreetBlock(Random& random, double x, double side, std::vector<Shape>& shapes) {
  const Vector3d house{x + random(0, 2), side * random(9, 13), 0};
  const Vector3d house_size{random(9, 14), side * 10, random(5, 14)};
  shapes.push_back(Shape::box(house, house + house_size, random(-0.1, 0.1)));
  shapes.push_back(Shape::box({x, side * 5.5, -1}, {x + 16, side * 30, 0.12}));
  shapes.push_back(Shape::cylinder({x + random(0, 4), side * 6, 0}, 0.1, 6));
  if (random(0, 1) < 0.7) {
    const Vector3d foot{x + random(6, 14), side * random(6.5, 8), 0};
    addTree(random, foot, shapes);
  }
  for (const double bay : {0, 8}) {
    if (random(0, 1) < 0.5) {
      const Vector3d car{x + bay + random(0, 3), side * 3.6, 0.25};
      const double yaw = random(-0.05, 0.05);
      shapes.push_back(Shape::box(car, car + Vector3d(4.2, side * 1.7, 0.7), yaw));
      shapes.push_back(
          Shape::box(car + Vector3d(1, side * 0.1, 0), car + Vector3d(3.3, side * 1.6, 1.25), yaw));
    }
  }
}

/// 20 m of one side of a road: a guard rail on posts, a lamp, bushes, trees, and now and then a
/// sign.
void addRoadBlock(Random& random, double x, double side, std::vector<Shape>& shapes) {
  shapes.push_back(Shape::box({x, side * 6.5, 0.45}, {x + 20, side * 6.55, 0.75}));
  for (const double post : {0, 4, 8, 12, 16}) {
    shapes.push_back(Shape::cylinder({x + post, side * 6.65, 0}, 0.06, 0.7));
  }
  shapes.push_back(Shape::cylinder({x + random(0, 20), side * 7.3, 0}, 0.12, 8));
  for (int i = 0; i < 3; ++i) {
    const Vector3d foot{x + random(0, 20), side * random(9, 18), 0};
    if (random(0, 1) < 0.7) {
      addTree(random, foot, shapes);
      shapes.back().mean_depth = 0.3;
    } else {
      shapes.push_back(Shape::sphere(foot, random(0.8, 1.6)));
      shapes.back().mean_depth = 0.15;
    }
  }
  if (random(0, 1) < 0.1) {
    const Vector3d foot{x + random(0, 20), side * 8, 0};
    shapes.push_back(Shape::cylinder(foot, 0.05, 2));
    shapes.push_back(Shape::box(foot + Vector3d(0, -0.7, 2), foot + Vector3d(0.05, 0.7, 3)));
  }
}

}  // namespace

/// A car at 8 m/s between houses, trees and parked cars.
World street(Random& random, std::size_t frames) {
  World world{{}, {64, 1800, 32, -8, 80, 0.02}, {}};
  const Sway sway(random);
  world.poses = followPath(frames == 0 ? 100 : frames, [&](double time) {
    return std::pair<Vector3d, Vector3d>(
        Vector3d(0.8 * time, 0, 1.8) + sway.position(time).cwiseProduct(Vector3d(1, 1, 0.05)),
        sway.angles(time).cwiseProduct(Vector3d(0.02, 0.02, 0.1)));
  });
  world.scene.rooms = {Shape::box({-1e6, -1e6, 0}, {1e6, 1e6, 1e6})};
  for (int x = -112; x < world.poses.back().translation().x() + 112; x += 16) {
    addStreetBlock(random, x, -1, world.scene.obstacles);
    addStreetBlock(random, x, 1, world.scene.obstacles);
  }
  return world;
}

/// A walk at 1.5 m/s over a flat lawn, with a few far trees and a hedge. Nearly every return is of
/// the grass, which a beam enters by a few centimetres.
World lawn(Random& random, std::size_t frames) {
  World world{{}, {32, 1024, 41.33, -10, 80, 0.02}, {}};
  const Sway sway(random);
  world.poses = followPath(frames == 0 ? 300 : frames, [&](double time) {
    return std::pair<Vector3d, Vector3d>(
        Vector3d(0.15 * time, 0, 1.2) + sway.position(time).cwiseProduct(Vector3d(0.3, 1, 0.05)),
        sway.angles(time).cwiseProduct(Vector3d(0.04, 0.04, 0.3)));
  });
  world.scene.rooms = {Shape::box({-1e6, -1e6, 0}, {1e6, 1e6, 1e6})};
  std::vector<Shape>& shapes = world.scene.obstacles;
  shapes.push_back(Shape::box({-1e5, -1e5, -1}, {1e5, 1e5, 0.06}));
  shapes.back().mean_depth = 0.15;
  shapes.push_back(Shape::box({-1e5, 38, 0}, {1e5, 39.5, 1.8}));
  shapes.back().mean_depth = 0.2;
  for (int x = -80; x < world.poses.back().translation().x() + 80; x += 12) {
    const Vector3d place{x + random(0, 8), random(15, 35), random(0, 1)};
    addTree(random, {place.x(), place.z() < 0.5 ? place.y() : -place.y(), 0}, shapes);
  }
  return world;
}

/// A car that is at speed from the first scan, and swings between 12 and 25 m/s. Almost no plane
/// faces along the road.
World road(Random& random, std::size_t frames) {
  World world{{}, {64, 1024, 27, -11, 100, 0.02}, {}};
  const Sway sway(random);
  const auto state = [&](double time) {
    constexpr double kSwing = 2 * M_PI / 160;
    const double x = 1.85 * time - 0.65 * std::sin(kSwing * time) / kSwing;
    return std::pair<Vector3d, Vector3d>(
        Vector3d(x, 0, 1.75) + sway.position(time).cwiseProduct(Vector3d(0, 0.5, 0.03)),
        sway.angles(time).cwiseProduct(Vector3d(0.01, 0.01, 0.03)));
  };
  world.poses = followPath(frames == 0 ? 100 : frames, state, 0);
  world.scene.rooms = {Shape::box({-1e6, -1e6, 0}, {1e6, 1e6, 1e6})};
  for (int x = -120; x < world.poses.back().translation().x() + 120; x += 20) {
    addRoadBlock(random, x, -1, world.scene.obstacles);
    addRoadBlock(random, x, 1, world.scene.obstacles);
  }
  return world;
}

/// A car that speeds up to 15 m/s in a tunnel. Only doors, lamps and fans face along it.
World tunnel(Random& random, std::size_t frames) {
  World world{{}, {64, 1024, 27, -11, 100, 0.02}, {}};
  const Sway sway(random);
  const auto state = [&](double time) {
    return std::pair<Vector3d, Vector3d>(
        Vector3d(1.5 * time, 0, 1.75) + sway.position(time).cwiseProduct(Vector3d(0, 0.5, 0.03)),
        sway.angles(time).cwiseProduct(Vector3d(0.01, 0.01, 0.03)));
  };
  world.poses = followPath(frames == 0 ? 150 : frames, state, 40);
  world.scene.rooms = {Shape::box({-1e6, -6, 0}, {1e6, 6, 6})};
  for (int x = -120; x < world.poses.back().translation().x() + 120; x += 20) {
    const Vector3d door{x + random(0, 15), x % 40 == 0 ? 5.0 : -7.0, 0};
    world.scene.rooms.push_back(Shape::box(door, door + Vector3d(2, 2, 2.5)));
    const Vector3d lamp{x + random(0, 15), x % 40 == 0 ? -6 : 5.6, 2.5};
    world.scene.obstacles.push_back(Shape::box(lamp, lamp + Vector3d(1, 0.4, 0.6)));
    world.scene.obstacles.push_back(Shape::sphere({x + random(0, 20), 0, 5.4}, 0.6));
  }
  return world;
}

}  // namespace pcl_rms::tools::worlds
