#include "programs/benchmark/registration.h"

#include <pcl/features/normal_3d.h>
#include <pcl/filters/voxel_grid.h>
#include <pcl/registration/gicp.h>
#include <pcl/registration/ndt.h>
#include <pcl/registration/transformation_estimation_point_to_plane_lls.h>
#include <pcl_rms/sampled_registration.h>

#include <iostream>

#include "cli/stopwatch.h"
#include "cli/table.h"
#include "cli/text.h"
#include "evaluation/measures.h"
#include "programs/benchmark/inputs.h"
#include "sequence/ground_truth.h"
#include "simulation/worlds.h"

namespace pcl_rms::tools {
namespace {

using Xyzi = pcl::PointXYZI;
using Surfel = pcl::PointXYZINormal;
using Surfels = pcl::PointCloud<Surfel>;
using Icp = pcl::IterativeClosestPoint<Surfel, Surfel>;
using Gicp = pcl::GeneralizedIterativeClosestPoint<Xyzi, Xyzi>;
using Ndt = pcl::NormalDistributionsTransform<Xyzi, Xyzi>;

constexpr float kFineLeaf = 0.2F;

/// A scan, what it is registered to, and the right pose.
struct Problem {
  Cloud::Ptr scan;
  Cloud::Ptr target;
  Surfels::Ptr surfels;  ///< The target with its normals.
  Pose pose;
};

template <typename CloudPtr>
CloudPtr centroidsOf(const CloudPtr& cloud, float leaf) {
  pcl::VoxelGrid<typename CloudPtr::element_type::PointType> grid;
  grid.setLeafSize(leaf, leaf, leaf);
  grid.setInputCloud(cloud);
  CloudPtr centroids(new typename CloudPtr::element_type);
  grid.filter(*centroids);
  return centroids;
}

Problem withTarget(const Cloud::Ptr& points) {
  Problem problem{nullptr, centroidsOf(points, kFineLeaf), Surfels::Ptr(new Surfels), {}};
  pcl::NormalEstimation<Xyzi, pcl::Normal> estimation;
  pcl::PointCloud<pcl::Normal> normals;
  estimation.setKSearch(15);
  estimation.setInputCloud(problem.target);
  estimation.compute(normals);
  pcl::concatenateFields(*problem.target, normals, *problem.surfels);
  return problem;
}

void setTarget(Icp& icp, const Problem& problem) { icp.setInputTarget(problem.surfels); }
void setTarget(Gicp& gicp, const Problem& problem) { gicp.setInputTarget(problem.target); }
void setTarget(Ndt& ndt, const Problem& problem) { ndt.setInputTarget(problem.target); }

/// A leaf of 0 hands over the whole scan.
template <typename Registration, typename Points>
Pose registered(Registration& registration, const typename Points::Ptr& scan, float leaf,
                const Pose& guess, Points& moved) {
  registration.setInputSource(leaf > 0 ? centroidsOf(scan, leaf) : scan);
  registration.align(moved, guess.matrix().cast<float>());
  return Pose(registration.getFinalTransformation().template cast<double>());
}

/// Every second scan, against the one before it or against a map of all those.
std::vector<Problem> problemsOf(const Sequence& sequence, bool in_map, bool is_exact) {
  Notes notes;
  Clouds scans;
  const Cloud::Ptr map(new Cloud);
  for (std::size_t i = 0; i < sequence.size(); ++i) {
    scans.push_back(cloudOf(sequence.read(i, notes)));
    Cloud moved;
    pcl::transformPointCloud(*scans[i], moved, sequence.truth[i].matrix());
    *map += i % 2 == 0 ? moved : Cloud();
  }
  std::vector<Problem> problems;
  Gicp finer;
  finer.setMaxCorrespondenceDistance(0.5);
  for (std::size_t i = 1; i < scans.size(); i += 2) {
    const bool shares_target = in_map && i > 1;
    Problem problem = shares_target ? problems[0] : withTarget(in_map ? map : scans[i - 1]);
    problem.scan = scans[i];
    problem.pose =
        (in_map ? Pose::Identity() : sequence.truth[i - 1].inverse()) * sequence.truth[i];
    if (Cloud moved; !is_exact) {
      if (!shares_target) {
        setTarget(finer, problem);
      }
      problem.pose = registered(finer, problem.scan, kFineLeaf, problem.pose, moved);
    }
    problems.push_back(problem);
  }
  return problems;
}

/// One way to register, and its sums over the problems.
template <typename Registration>
struct Entrant {
  using Points = std::conditional_t<std::is_base_of_v<Icp, Registration>, Surfels, Cloud>;

  /// A target's tree and covariances are not timed: a first run builds them.
  void solve(const Problem& problem, std::size_t number, bool is_new_target) {
    const typename Points::Ptr scan(new Points);
    pcl::copyPointCloud(*problem.scan, *scan);
    const auto error_from = [&](double metres, double degrees) {
      const Pose guess = problem.pose * guessError(number, metres, degrees);
      const Pose error =
          problem.pose.inverse() * registered(registration, scan, leaf, guess, moved);
      lost += static_cast<int>(isLost(error));
      return error.translation().norm();
    };
    if (is_new_target) {
      setTarget(registration, problem);
    }
    error_from(1.6, 0);
    error_from(0, 10);
    Stopwatch watch;
    metres_off += error_from(0.25, 0.3);
    milliseconds += watch.lap();
  }

  float leaf = 0;
  Registration registration{};
  Points moved{};
  double milliseconds = 0;
  double metres_off = 0;
  int lost = 0;
};

template <typename Base, typename Configure>
void addRows(const std::string& name, const std::vector<Problem>& problems,
             const Configure& configure, std::vector<Row>& table) {
  Entrant<Base> fine{0.4F};
  Entrant<Base> coarse{1.8F};
  Entrant<SampledRegistration<Base>> wrapped;
  const auto for_each = [&](const auto& use) {
    use(fine, "VoxelGrid, 0.4 m");
    use(coarse, "VoxelGrid, 1.8 m");
    use(wrapped, "SampledRegistration");
  };
  for_each([&](auto& entrant, const char* /*source*/) {
    entrant.registration.setMaxCorrespondenceDistance(1);
    entrant.registration.setMaximumIterations(35);
    configure(entrant.registration);
  });
  for (std::size_t i = 0; i < problems.size(); ++i) {
    for_each([&](auto& entrant, const char* /*source*/) {
      entrant.solve(problems[i], i, i == 0 || problems[i].target != problems[i - 1].target);
    });
  }
  const auto count = static_cast<double>(problems.size());
  for_each([&](const auto& entrant, const char* source) {
    table.push_back({name, source, fixed(entrant.milliseconds / count, 0),
                     fixed(fine.milliseconds / entrant.milliseconds, 1),
                     fixed(1000 * entrant.metres_off / count, 0), toText(entrant.lost)});
  });
}

Sequence driveIn(const Path& data_folder) {
  if (data_folder.empty()) {
    return makeWorld("street", 1, 33).sequence().part(20, 13);
  }
  const Path folder = data_folder / "sequences/kitti_road";
  Notes notes;
  Sequence sequence = openSequence(folder, {}, notes);
  addGroundTruth(sequence, {folder / "poses.txt", "none"}, notes);
  return sequence;
}

}  // namespace

void compareRegistrations(const std::string& data_folder) {
  const Sequence drive = driveIn(data_folder);
  for (const bool in_map : {false, true}) {
    const std::vector<Problem> problems = problemsOf(drive, in_map, data_folder.empty());
    std::cout << (data_folder.empty() ? "Simulated street" : "kitti_road, real")
              << (in_map ? ", in a prior map" : ", against the scan before") << ":\n\n"
              << std::flush;
    std::vector<Row> table{{"class", "source", "time (ms)", "times as fast", "error (mm)",
                            "lost, of " + toText(3 * problems.size())}};
    addRows<Gicp>(
        "GICP", problems, [](Gicp& /*gicp*/) {}, table);
    addRows<Ndt>(
        "NDT", problems,
        [](Ndt& ndt) {
          ndt.setResolution(2);
          ndt.setTransformationEpsilon(1e-4);
        },
        table);
    addRows<Icp>(
        "point-to-plane ICP", problems,
        [](Icp& icp) {
          using ToPlanes =
              pcl::registration::TransformationEstimationPointToPlaneLLS<Surfel, Surfel>;
          icp.setTransformationEstimation(ToPlanes::Ptr(new ToPlanes));
          icp.setTransformationEpsilon(1e-6);
        },
        table);
    addRows<Icp>(
        "ICP", problems, [](Icp& icp) { icp.setTransformationEpsilon(1e-6); }, table);
    std::cout << formatTable(table) << "\n";
  }
}

}  // namespace pcl_rms::tools
