#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "sequence/sequence.h"
#include "simulation/lidar.h"

namespace pcl_rms::tools {

/// A scene, a sensor, and its path through the scene at ten scans a second.
struct World {
  /// It keeps its place along x beside the sensor, to within a slow swing of 1 m.
  struct Vehicle {
    Shape body;  ///< Its x counts from the sensor's.
    double phase;
  };

  Scan scan(std::size_t frame) const;
  /// Two lorries and a car that keep pace, in three lanes along x.
  void addTraffic();
  Sequence sequence() const;

  Scene scene;
  Lidar lidar{};
  Poses poses;
  std::uint32_t seed = 0;
  std::vector<Vehicle> traffic{};
};

inline const std::vector<std::string> kWorldNames{"street", "corridors", "hall",  "lawn",
                                                  "road",   "stairs",    "tunnel"};

/// The seed moves the small features, the sway of the path and the noise. With 0 frames the path
/// has its usual length; any other is the same path cut short or continued.
World makeWorld(const std::string& name, std::uint32_t seed, std::size_t frames = 0);

}  // namespace pcl_rms::tools
