#pragma once
// The pairs of clouds and the guesses that the trial crosses.

#include <functional>

#include "trials/registrations.h"

namespace pcl_rms::tools {

struct Pair {
  Surfels::Ptr source, target;
  Pose pose;  ///< The right one.
};

struct Sensor {
  std::string name;
  double scale;  ///< Of the scene, where a street's is 1.
  std::function<Pair(std::uint32_t seed)> pair;
};

/// Simulated ones, and real ones unless the data's folder is empty.
std::vector<Sensor> trialSensors(const Path& data);

inline const std::vector<std::string> kDensities{"whole", "1 in 3", "1 in 4", "1 in 10", "voxels"};
inline const std::vector<std::string> kOverlaps{"all", "half", "fifth", "edge"};
inline const std::vector<std::string> kGuesses{"right", "near", "poor"};

/// The pair at that density and overlap, with normals in its target. Under an odd seed a thinned
/// source meets a target of voxels, as it would a map.
Pair trialPair(const Pair& whole, const std::string& density, const std::string& overlap,
               double scale, std::uint32_t seed);
/// Near is 0.25 `scale` and half a degree off. Poor is 1.6 `scale` or 10 degrees off, in turn.
Pose trialGuess(const Pair& pair, const std::string& guess, double scale, std::uint32_t seed);

}  // namespace pcl_rms::tools
