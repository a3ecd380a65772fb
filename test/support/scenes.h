#pragma once
// A seeded family of ray-cast scenes, each known to leave a motion free or not.

#include <string>

#include "formats/positions.h"
#include "simulation/lidar.h"
#include "support/shapes.h"

namespace pcl_rms::test {

struct LabelledScene {
  std::string kind;
  bool degenerate;
  int beams;
  float leaf;
  tools::Scan scan;
};

/// Of 16 to 128 beams with 2 cm of noise, the sensor 0.5 to 1.8 m up, turned and slightly tilted.
inline LabelledScene labelledScene(std::uint32_t seed) {
  using Eigen::AngleAxisd;
  using Eigen::Vector3d;
  using Solid = tools::Shape;
  constexpr double kFar = 1e4;
  const std::array<tools::Lidar, 4> lidars{{{16, 1800, 30, 0, 100, 0.02},
                                            {32, 1024, 41, -10, 100, 0.02},
                                            {64, 1024, 33, 0, 100, 0.02},
                                            {128, 1024, 45, 0, 100, 0.02}}};
  const tools::Lidar& lidar = lidars[seed / 8 % 4];
  Random random(seed);
  for (;;) {
    const Vector3d place{random(0.25, 0.75), random(0.25, 0.75), 0};
    const auto room = [&](const Vector3d& size) {
      return Solid::box(-size.cwiseProduct(place), size - size.cwiseProduct(place));
    };
    const double radius = random(2, 12);
    const std::array<std::pair<const char*, Solid>, 8> kinds{
        {{"corridor", room({kFar, random(2, 4), random(2.5, 3.5)})},
         {"tunnel", room({kFar, random(5, 12), random(4, 7)})},
         {"round room", Solid::cylinder(place * radius * 0.6, radius, random(2.5, 8))},
         {"open ground", room({kFar, kFar, kFar})},
         {"closed corridor", room({random(10, 40), random(2, 4), random(2.5, 3.5)})},
         {"room", room({random(4, 15), random(4, 12), random(2.5, 4)})},
         {"hall", room({random(20, 50), random(15, 35), random(6, 12)})},
         {"pipe", Solid::cylinder({place.x(), 0, -kFar}, 1.5 + radius / 4, 2 * kFar)}}};
    const auto& [kind, solid] = kinds[seed % 8];
    const bool closed = seed % 8 >= 4 && seed % 8 <= 6;
    const Vector3d stance{random(0.5, 1.8), random(-M_PI, M_PI), random(-0.05, 0.05)};
    const tools::Pose pose = Eigen::Translation3d(0, 0, stance[0]) *
                             AngleAxisd(seed % 8 == 7 ? M_PI / 2 : 0, Vector3d::UnitY()) *
                             AngleAxisd(stance[1], Vector3d::UnitZ()) *
                             AngleAxisd(stance[2], Vector3d::UnitX());
    LabelledScene scene{kind, !closed, lidar.rows, random(0.2, 0.5),
                        lidar.scan({{solid}, {}}, pose, seed)};
    // A narrow fan of beams can miss a small room's floor and ceiling, which leaves its height
    // free. Such a room is drawn again, until a twentieth of the beams end on them.
    std::size_t level = 0;
    const tools::Positions points(scene.scan);
    for (std::size_t i = 0; i < scene.scan.size(); ++i) {
      level += std::abs((pose * points[i] - solid.centre).z()) > solid.half_size.z() - 0.03 ? 1 : 0;
    }
    if (!closed || 20 * level >= scene.scan.size()) {
      return scene;
    }
  }
}

}  // namespace pcl_rms::test
