#pragma once
// What the worlds are built with, and the function that builds each.

#include <array>
#include <cmath>
#include <random>

#include "simulation/worlds.h"

namespace pcl_rms::tools::worlds {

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
  Eigen::Vector3d position(double time) const { return {at(0, time), at(1, time), at(2, time)}; }
  Eigen::Vector3d angles(double time) const { return {at(3, time), at(4, time), at(5, time)}; }

 private:
  double at(std::size_t i, double time) const {
    return std::sin(waves_[i][0] * time + waves_[i][1]);
  }
  std::array<std::array<double, 2>, 6> waves_{};
};

/// `state` gives the position and the roll, pitch and yaw at a time, in frames, that starts at
/// rest and takes about `start_frames` to reach its pace.
template <typename State>
Poses followPath(std::size_t frames, const State& state, double start_frames = 8) {
  Poses poses;
  for (std::size_t frame = 0; frame < frames; ++frame) {
    const auto [position, angles] = state(std::hypot(frame, start_frames) - start_frames);
    poses.emplace_back(Eigen::Translation3d(position) *
                       Eigen::AngleAxisd(angles.z(), Eigen::Vector3d::UnitZ()) *
                       Eigen::AngleAxisd(angles.y(), Eigen::Vector3d::UnitY()) *
                       Eigen::AngleAxisd(angles.x(), Eigen::Vector3d::UnitX()));
  }
  return poses;
}

// With 0 frames, each has its usual length.
World corridors(Random& random, std::size_t frames);
World hall(Random& random, std::size_t frames);
World stairs(Random& random, std::size_t frames);
World street(Random& random, std::size_t frames);
World lawn(Random& random, std::size_t frames);
World road(Random& random, std::size_t frames);
World tunnel(Random& random, std::size_t frames);

}  // namespace pcl_rms::tools::worlds
