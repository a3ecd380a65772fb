#include "simulation/worlds.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <random>
#include <stdexcept>

namespace pcl_rms::tools {
namespace {

using Eigen::Vector3d;

/// Draws within braces, where the order of evaluation is the same for every compiler.
class Random {
 public:
  explicit Random(std::uint32_t seed) : engine_(seed) {}
  double operator()(double low, double high) {
    return low + (high - low) * static_cast<double>(engine_()) / 0x1p32;
  }

 private:
  std::mt19937 engine_;
};

/// Slow waves of -1 to 1, one for each degree of freedom.
class Sway {
 public:
  explicit Sway(Random& random) {
    for (auto& wave : waves_) {
      wave = {2 * M_PI / random(45, 75), random(0, 2 * M_PI)};
    }
  }
  Vector3d position(double time) const { return {at(0, time), at(1, time), at(2, time)}; }
  Vector3d angles(double time) const { return {at(3, time), at(4, time), at(5, time)}; }

 private:
  double at(std::size_t i, double time) const {
    return std::sin(waves_[i][0] * time + waves_[i][1]);
  }
  std::array<std::array<double, 2>, 6> waves_{};
};

/// `state` gives the position and the roll, pitch and yaw at a time, in frames, that starts at
/// rest.
template <typename State>
Poses followPath(std::size_t frames, const State& state) {
  constexpr double kStartFrames = 8;
  Poses poses;
  for (std::size_t frame = 0; frame < frames; ++frame) {
    const auto [position, angles] = state(std::hypot(frame, kStartFrames) - kStartFrames);
    poses.emplace_back(Eigen::Translation3d(position) *
                       Eigen::AngleAxisd(angles.z(), Vector3d::UnitZ()) *
                       Eigen::AngleAxisd(angles.y(), Vector3d::UnitY()) *
                       Eigen::AngleAxisd(angles.x(), Vector3d::UnitX()));
  }
  return poses;
}

/// The point at a distance along the 50 m middle line of the corridors, a rectangle of 16 x 9 m.
Vector3d alongLoop(double distance) {
  const double s = distance - 50 * std::floor(distance / 50);
  return {std::clamp(s, 0.0, 16.0) - std::clamp(s - 25, 0.0, 16.0),
          std::clamp(s - 16, 0.0, 9.0) - std::clamp(s - 41, 0.0, 9.0), 0};
}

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

}  // namespace

Sequence World::sequence() const {
  Sequence made;
  for (std::size_t i = 0; i < poses.size(); ++i) {
    made.names.push_back(std::to_string(i));
    made.stamps.push_back(kSecond / 10 * static_cast<Stamp>(i));
  }
  made.read = [world = *this](std::size_t i, Notes& /*notes*/) { return world.scan(i); };
  made.truth = fromFirst(poses);
  return made;
}

World makeWorld(const std::string& name, std::uint32_t seed, std::size_t frames) {
  if (std::count(kWorldNames.begin(), kWorldNames.end(), name) == 0) {
    throw std::invalid_argument("there is no world '" + name + "'");
  }
  Random random(seed);
  World world = (name == "street" ? street
                 : name == "hall" ? hall
                 : name == "lawn" ? lawn
                                  : corridors)(random, frames);
  world.seed = seed;
  return world;
}

}  // namespace pcl_rms::tools
