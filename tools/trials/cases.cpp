#include "trials/cases.h"

#include <pcl/common/centroid.h>

#include <random>

#include "evaluation/measures.h"
#include "formats/scan_file.h"
#include "simulation/worlds.h"

namespace pcl_rms::tools {
namespace {

template <typename Keeps>
Surfels::Ptr partOf(const Surfels& cloud, Keeps keeps) {
  Surfels::Ptr part(new Surfels);
  std::copy_if(cloud.begin(), cloud.end(), std::back_inserter(*part), keeps);
  return part;
}

Pair pairIn(const Sequence& sequence, std::uint32_t seed) {
  const std::size_t i = std::mt19937(seed)() % (sequence.size() - 1);
  Notes notes;
  return {surfelsOf(sequence.read(i + 1, notes)), surfelsOf(sequence.read(i, notes)),
          sequence.truth[i].inverse() * sequence.truth[i + 1]};
}

/// With 0 beams, the world keeps its own sensor.
Sensor simulated(const std::string& name, int beams, double scale) {
  return {name + (beams > 0 ? std::to_string(beams) : ""), scale, 0.02, [=](std::uint32_t seed) {
            World world = makeWorld(name, seed);
            world.lidar.rows = beams > 0 ? beams : world.lidar.rows;
            world.lidar.columns = beams > 32 ? 65'536 / beams : world.lidar.columns;
            return pairIn(world.sequence(), seed);
          }};
}

Sensor recorded(const Path& data, const std::string& name, double scale) {
  return {name, scale, 0.02, [=, sequence = realSequence(data, name)](std::uint32_t seed) {
            Pair pair = pairIn(sequence, seed);
            pair.pose = finePose(pair.source, pair.target, pair.pose, scale);
            return pair;
          }};
}

/// Two random thirds of one cloud, about its middle, of which the target is moved.
Sensor halved(const Path& data, const std::string& name, double scale, double noise) {
  return {name, scale, noise, [=](std::uint32_t seed) {
            Notes notes;
            Surfels::Ptr cloud = surfelsOf(readScan(data / "scans" / (name + ".pcd"), notes));
            Eigen::Vector4d middle = Eigen::Vector4d::Zero();
            pcl::compute3DCentroid(*cloud, middle);
            cloud = movedBy(Pose(Eigen::Translation3d(-middle.head<3>())), *cloud);
            const auto third = [&](unsigned which) {
              return partOf(*cloud, [which, draw = std::mt19937(seed)](const Surfel&) mutable {
                return draw() % 3 == which;
              });
            };
            const Pose pose = guessError(seed, scale, 7);
            return Pair{third(0), movedBy(pose, *third(1)), pose};
          }};
}

}  // namespace

std::vector<Sensor> trialSensors(const Path& data) {
  std::vector<Sensor> sensors{simulated("road", 16, 1),    simulated("street", 16, 1),
                              simulated("lawn", 32, 1),    simulated("road", 64, 1),
                              simulated("street", 128, 1), simulated("stairs", 0, 0.4)};
  if (!data.empty()) {
    sensors.insert(sensors.end(), {recorded(data, "nuscenes", 1), recorded(data, "kitti_road", 1),
                                   recorded(data, "hilti_room", 0.4),
                                   halved(data, "kinect_organized", 0.05, 0.003),
                                   halved(data, "kinect_object", 0.01, 0.001)});
  }
  return sensors;
}

Pair trialPair(const Pair& whole, const std::string& density, const std::string& overlap,
               double scale, std::uint32_t seed) {
  const Surfels::Ptr voxels = centroidsOf(whole.target, 0.4 * scale);
  const auto thinned = [&](const Surfels::Ptr& cloud) {
    const int step = density == "whole" || density == "voxels" ? 1 : std::stoi(density.substr(5));
    return density == "voxels"
               ? centroidsOf(cloud, 0.4 * scale)
               : partOf(*cloud, [step, i = 0](const Surfel&) mutable { return i++ % step == 0; });
  };
  const Surfels::Ptr target = density != "whole" && seed % 2 == 1 ? voxels : thinned(whole.target);

  // The clouds are cut across x, where these shares of the target's voxels lie before the cut.
  const auto [from, to] = overlap == "half"    ? std::pair(1 / 3.0, 2 / 3.0)
                          : overlap == "fifth" ? std::pair(4 / 9.0, 5 / 9.0)
                                               : std::pair(overlap == "edge" ? 0.4 : 0.0, 1.0);
  Surfels along = *voxels;
  std::sort(along.begin(), along.end(), [](const Surfel& a, const Surfel& b) { return a.x < b.x; });
  const auto cut = [&](double share) {
    return share == 0 ? -HUGE_VALF
           : share == 1
               ? HUGE_VALF
               : along[static_cast<std::size_t>(share * static_cast<double>(along.size()))].x;
  };
  Pair pair{partOf(*thinned(whole.source),
                   [&, end = cut(to)](const Surfel& p) {
                     return (whole.pose * p.getVector3fMap().cast<double>()).x() < end;
                   }),
            partOf(*target, [start = cut(from)](const Surfel& p) { return p.x > start; }),
            whole.pose};
  estimateNormals(pair.target);
  return pair;
}

Pose trialGuess(const Pair& pair, const std::string& guess, double scale, std::uint32_t seed) {
  return pair.pose * (guess == "right"    ? Pose::Identity()
                      : guess == "near"   ? guessError(seed, 0.25 * scale, 0.5)
                      : seed / 2 % 2 == 0 ? guessError(seed, 1.6 * scale, 0)
                                          : guessError(seed, 0, 10));
}

}  // namespace pcl_rms::tools
