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

/// A scan and the one before. As a loop closure has it, the target may be a submap of several.
Pair pairIn(const Sequence& sequence, std::uint32_t seed, std::size_t in_target, double scale) {
  const std::size_t i = std::mt19937(seed)() % (sequence.size() - in_target);
  Notes notes;
  Pair pair{nullptr, Surfels::Ptr(new Surfels), Pose::Identity()};
  for (std::size_t k = 0; k <= in_target; ++k) {
    const Surfels::Ptr scan = surfelsOf(sequence.read(i + k, notes));
    const Pose pose = sequence.truth[i].inverse() * sequence.truth[i + k];
    if (k == (in_target + 1) / 2) {
      pair = {scan, pair.target, pose};
    } else {
      *pair.target += *movedBy(pose, *scan);
    }
  }
  pair.target = in_target > 1 ? centroidsOf(pair.target, 0.2 * scale) : pair.target;
  return pair;
}

/// With 0 beams, the world keeps its own sensor.
Sensor simulated(const std::string& name, int beams, double scale, std::size_t in_target = 1) {
  return {name + (beams > 0 ? std::to_string(beams) : "") + (in_target > 1 ? " loop" : ""), scale,
          [=](std::uint32_t seed) {
            World world = makeWorld(name, seed);
            world.lidar.rows = beams > 0 ? beams : world.lidar.rows;
            world.lidar.columns = beams > 32 ? 65'536 / beams : world.lidar.columns;
            return pairIn(world.sequence(), seed, in_target, scale);
          }};
}

Sensor recorded(const Path& data, const std::string& name, double scale,
                std::size_t in_target = 1) {
  return {name + (in_target > 1 ? " loop" : ""), scale,
          [=, sequence = openWithPoses(data / "sequences" / name)](std::uint32_t seed) {
            Pair pair = pairIn(sequence, seed, in_target, scale);
            pair.pose = finePose(pair.source, pair.target, pair.pose, scale);
            return pair;
          }};
}

/// Two random thirds of one cloud, about its middle, of which the target is moved.
Sensor halved(const Path& data, const std::string& name, double scale) {
  return {name, scale, [=](std::uint32_t seed) {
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

using Eigen::Vector3d;

// Each maps a point of the unit cube to one of a surface.

/// Forty steps beside a wall.
Vector3d flight(const Vector3d& at) {
  const double along = std::floor(40 * at.x()) - 20;
  const double part = 40 * at.x() - 20 - along;
  return at.z() < 0.2   ? Vector3d(0.4 * (along + part), 2, 0.3 * (along + part) + 0.3 + at.y())
         : at.z() < 0.6 ? Vector3d(0.4 * (along + part), 4 * at.y() - 2, 0.3 * (along + 1))
                        : Vector3d(0.4 * along, 4 * at.y() - 2, 0.3 * (along + part));
}

/// A floor, a wall, and a pillar every 2 m.
Vector3d arcade(const Vector3d& at) {
  const double x = 40 * at.x() - 20;
  return at.z() < 0.4   ? Vector3d(x, 6 * at.y() - 3, -1)
         : at.z() < 0.7 ? Vector3d(x, 3, 4 * at.y() - 1)
                        : Vector3d(2 * std::round(x / 2) + 0.3 * std::cos(99 * x),
                                   0.3 * std::sin(99 * x) - 2, 4 * at.y() - 1);
}

Vector3d pipe(const Vector3d& at) {
  return {20 * at.x() - 10, 2 * std::cos(2 * M_PI * at.y()), 2 * std::sin(2 * M_PI * at.y())};
}

Vector3d block(const Vector3d& at) {
  const int face = static_cast<int>(6 * at.z());
  Vector3d unit;
  unit[face % 3] = face < 3 ? 1 : -1;
  unit[(face + 1) % 3] = 2 * at.x() - 1;
  unit[(face + 2) % 3] = 2 * at.y() - 1;
  return unit.cwiseProduct(Vector3d(0.06, 0.04, 0.025));
}

/// Random points of a surface. If only a share of it is seen, the target is its exact model.
Sensor drawn(const std::string& name, Vector3d (*surface)(const Vector3d&), double scale,
             double seen = 1) {
  return {name, scale, [=](std::uint32_t seed) {
            std::mt19937 random(seed);
            const auto draw = [&] {
              return Vector3d::NullaryExpr([&] { return static_cast<double>(random()) / 0x1p32; });
            };
            const auto cloud = [&](double share, double noise) {
              Surfels::Ptr points(new Surfels(20'000, 1));
              for (Surfel& point : *points) {
                const Vector3d on = surface(draw().cwiseProduct(Vector3d(1, 1, share)));
                point.getVector3fMap() =
                    (on + noise * (2 * draw().array() - 1).matrix()).cast<float>();
              }
              return points;
            };
            const Pose pose = guessError(seed, 2 * scale, 7);
            return Pair{cloud(seen, scale / 40),
                        movedBy(pose, *cloud(1, seen < 1 ? 0 : scale / 40)), pose};
          }};
}

}  // namespace

std::vector<Sensor> trialSensors(const Path& data) {
  std::vector<Sensor> sensors{
      simulated("road", 16, 1),       simulated("street", 16, 1),       simulated("lawn", 32, 1),
      simulated("road", 64, 1),       simulated("street", 128, 1),      simulated("stairs", 0, 0.4),
      simulated("street", 16, 1, 10), drawn("flight", flight, 0.4),     drawn("arcade", arcade, 1),
      drawn("pipe", pipe, 0.5),       drawn("block", block, 0.005, 0.5)};
  if (!data.empty()) {
    sensors.insert(sensors.end(),
                   {recorded(data, "nuscenes", 1), recorded(data, "kitti_road", 1),
                    recorded(data, "hilti_room", 0.4), recorded(data, "nuscenes", 1, 10),
                    halved(data, "kinect_organized", 0.05), halved(data, "kinect_object", 0.01)});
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
