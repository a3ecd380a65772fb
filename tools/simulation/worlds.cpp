#include "simulation/worlds.h"

#include <algorithm>
#include <stdexcept>

#include "simulation/world_parts.h"

namespace pcl_rms::tools {

Scan World::scan(std::size_t frame) const {
  const Pose& pose = poses.at(frame);
  Scene now = scene;
  for (const Vehicle& vehicle : traffic) {
    Shape& body = now.obstacles.emplace_back(vehicle.body);
    body.centre.x() +=
        pose.translation().x() + std::sin(static_cast<double>(frame) / 25 + vehicle.phase);
  }
  return lidar.scan(now, pose, std::uint64_t{seed} << 32 | frame);
}

void World::addTraffic() {
  worlds::Random random(~seed);
  const auto add = [&](double x, double lane, const Eigen::Vector3d& size) {
    const Eigen::Vector3d low{x + random(-2, 2), lane - size.y() / 2, 0.4};
    traffic.push_back({Shape::box(low, low + size), random(0, 2 * M_PI)});
  };
  const Eigen::Vector3d lorry(12, 2.5, 3.5);
  add(14, 0, lorry);
  add(-22, 3.5, lorry);
  add(6, -3.5, {4.4, 1.8, 1.1});
}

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
  worlds::Random random(seed);
  World world = (name == "street"   ? worlds::street
                 : name == "hall"   ? worlds::hall
                 : name == "lawn"   ? worlds::lawn
                 : name == "stairs" ? worlds::stairs
                 : name == "tunnel" ? worlds::tunnel
                 : name == "road"   ? worlds::road
                                    : worlds::corridors)(random, frames);
  world.seed = seed;
  return world;
}

}  // namespace pcl_rms::tools
