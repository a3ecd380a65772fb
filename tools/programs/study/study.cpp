#include "programs/study/study.h"

#include <cmath>

#include "cli/jobs.h"
#include "cli/progress.h"
#include "cli/text.h"
#include "sequence/ground_truth.h"
#include "simulation/worlds.h"

namespace pcl_rms::tools {
namespace {

/// Maps are from the scan, except GICP's, and the paper's runs'.
OdometrySettings settingsFor(const DataSet& data, const std::string& pipeline) {
  const double map_voxel = pipeline == "icp"                       ? data.icp_map_voxel
                           : pipeline == "gicp" && data.isNarrow() ? 0.5
                                                                   : 1;
  OdometrySettings settings{pipeline, pipeline != "gicp", map_voxel, data.min_range,
                            data.max_range};
  settings.recovers = false;  // It would hide a sampler's slips, which users' systems do not.
  return settings;
}

MethodSpec methodFor(const DataSet& data, const std::string& pipeline, const std::string& name) {
  return MethodSpec{name, {}}.with("leaf", pipeline != "gicp" ? data.leaf
                                           : data.isNarrow()  ? 0.2
                                                              : 0.5);
}

std::vector<Run> plannedRuns(const DataSet& data) {
  std::vector<Run> runs;
  for (const std::string& pipeline : kPipelines) {
    if (data.only_gicp && pipeline != "gicp") {
      continue;
    }
    const auto add = [&](const std::string& setting,
                         const MethodSpec& method) -> OdometrySettings& {
      runs.push_back(
          {runKey(pipeline, setting, method.name), method, settingsFor(data, pipeline), {}});
      return runs.back().settings;
    };
    add("all", methodFor(data, pipeline, kVoxelGrid));
    for (const std::string& name : kCompared) {
      for (const int count : kCounts) {
        add(toText(count), methodFor(data, pipeline, name).withCount(count));
      }
    }
    const MethodSpec automatic{"balanced", {{"leaf", "auto"}}};
    add("auto", automatic.withCount(kUsualCount)).map_follows = automatic;
    if (pipeline == "gicp") {
      for (const char* name : {"balanced", "rms"}) {
        add("neighbours", methodFor(data, pipeline, name).withCount(kUsualCount))
            .handed_covariances = false;
      }
      for (const std::string& name : kSamplers) {
        for (const int count : {kNearCounts.front(), kNearCounts.back()}) {
          add(toText(count), methodFor(data, pipeline, name).withCount(count));
        }
      }
      continue;
    }
    const bool like_kitti = pipeline == "icp" && data.icp_map_voxel == 1;
    add("paper", methodFor(data, pipeline, "rms")).map_from_scan = false;
    for (const std::string& name : kPaperBaselines) {
      add("paper", methodFor(data, pipeline, name)
                       .with("angular-resolution", like_kitti ? 1 : 0.2)
                       .with("sampling-ratio", like_kitti ? 0.1 : 0.5))
          .map_from_scan = false;
    }
  }
  if (data.world.empty()) {  // Real poses are too coarse for errors of millimetres.
    const MethodSpec grid = methodFor(data, "gicp", kVoxelGrid);
    runs.push_back({runKey("gicp", "finer", kVoxelGrid),
                    grid.with("leaf", grid.leaf() / 2),
                    settingsFor(data, "gicp"),
                    {}});
  }
  return runs;
}

void runOn(const Sequence& sequence, int seed, double share, DataSet& data, std::mutex& mutex) {
  std::vector<Run> runs = plannedRuns(data);
  runOdometry(sequence, runs);
  const Poses fine = data.world.empty() ? runs.back().poses() : sequence.truth;

  std::vector<MethodSpec> methods;
  for (const std::string& name : methodNames(Methods::WithVoxelGrid)) {
    methods.push_back(methodFor(data, "icp", name));
  }
  std::vector<PairwiseResult> pairwise;
  if (!data.world.empty() && !data.only_gicp) {  // Only simulated poses are exact enough for pairs.
    pairwise = measurePairwise(sequence, methods, {{kPairCount}, 16, settingsFor(data, "icp")});
  }

  const std::lock_guard lock(mutex);
  data.pairwise.insert(data.pairwise.end(), pairwise.begin(), pairwise.end());
  for (const Run& run : runs) {
    const Measures measures(run, sequence.truth);
    const std::size_t span = std::min<std::size_t>(5, sequence.size() - 1);
    Score& score = data.scores[run.label];
    if (seed == 1) {
      score.poses = run.poses();
    }
    score.error += share * 1000 * Summary(relativeErrors(run.poses(), fine, span)).mean;
    score.ape += share * 1000 * measures.aligned_ape.rmse;
    score.milliseconds += share * measures.total_ms.mean;
    score.points += share * measures.points.mean;
    score.slips += share * static_cast<double>(countSlips(run.poses(), fine));
    score.worst_step =
        std::max(score.worst_step, 1000 * Summary(relativeErrors(run.poses(), fine)).max);
  }
  for (std::size_t i = 1; i < fine.size(); ++i) {
    data.path_metres += share * (fine[i].translation() - fine[i - 1].translation()).norm();
  }
}

Sequence sequenceOf(const DataSet& data, int seed, const StudyPlan& plan) {
  if (!data.world.empty()) {
    World world = makeWorld(data.world, seed, data.frames);
    if (data.name == "traffic") {
      world.addTraffic();
    }
    const Sequence whole = world.sequence();
    return plan.frames > 0 ? whole.part(0, plan.frames) : whole;
  }
  const Path folder = plan.data / "sequences" / data.name;
  Notes notes;
  const bool is_long = data.name == "long";
  Sequence sequence = openSequence(is_long ? plan.long_drive : folder, {}, notes);
  addGroundTruth(
      sequence,
      {is_long ? plan.data / "long/kitti_00_keyframes_poses.txt" : folder / "poses.txt", "none"},
      notes);
  return sequence;
}

}  // namespace

double geometricMean(const std::vector<double>& values) {
  double sum = 0;
  for (const double value : values) {
    sum += std::log(value);
  }
  return std::exp(sum / static_cast<double>(values.size()));
}

std::vector<const DataSet*> trackedData(const Study& study, const std::string& pipeline) {
  std::vector<const DataSet*> tracked;
  for (const DataSet& data : study) {
    const auto grid = data.scores.find(runKey(pipeline, "all", kVoxelGrid));
    if (grid != data.scores.end() && grid->second.ape < std::max(500.0, 2 * data.path_metres)) {
      tracked.push_back(&data);
    }
  }
  return tracked;
}

Study runStudy(const StudyPlan& plan) {
  Study study{{"street", "street"},
              {"corridors", "corridors", 0.2, 0.3, 0.5, 30, true},
              {"climb", "hall", 0.4, 0.5, 0.5, 50, true},
              {"hall", "hall", 0.4, 0.5, 0.5, 50, false, 55},
              {"road", "road"},
              {"traffic", "road"},
              {"stairs", "stairs", 0.2, 0.3, 0.5, 40}};
  for (DataSet& data : study) {
    data.only_gicp = data.name == "traffic" || data.name == "stairs";
  }
  if (!plan.data.empty()) {
    for (const char* name : {"kitti_00", "kitti_road", "nuscenes"}) {
      study.push_back({name, "", 0.4, 1, 2.5});
    }
    study.push_back({"hilti_room", "", 0.15, 0.3});
  }
  if (!plan.long_drive.empty()) {  // First, since it takes longest.
    study.insert(study.begin(), {"long", "", 0.4, 1, 2.5})->only_gicp = true;
  }
  std::mutex mutex;
  std::vector<std::function<void()>> tasks;
  for (DataSet& data : study) {
    const int seeds = data.world.empty() ? 1 : plan.seeds;
    for (int seed = 1; seed <= seeds; ++seed) {
      tasks.emplace_back([&, seed, seeds, sequence = sequenceOf(data, seed, plan)] {
        runOn(sequence, seed, 1.0 / seeds, data, mutex);
      });
    }
  }
  Progress progress(tasks.size());
  runJobs(tasks.size(), plan.jobs, [&](std::size_t i) {
    tasks[i]();
    progress.step();
  });
  return study;
}

}  // namespace pcl_rms::tools
