#include "programs/study/study.h"

#include <random>

#include "cli/jobs.h"
#include "cli/progress.h"
#include "cli/text.h"
#include "sequence/sequence.h"
#include "simulation/worlds.h"

namespace pcl_rms::tools {
namespace {

Run runOf(const DataSet& data, const std::string& pipeline, const std::string& setting,
          const std::string& name) {
  const bool is_gicp = pipeline == "gicp";
  const bool is_narrow = data.leaf < 0.3;
  const bool is_drive = data.is_real && !is_narrow;
  const double map_voxel = pipeline == "icp" ? data.icp_map_voxel : is_gicp && is_narrow ? 0.5 : 1;
  Run run{join({pipeline, setting, name}, ","),
          MethodSpec{name, {}}.with("leaf", !is_gicp    ? data.leaf
                                            : is_narrow ? 0.2
                                                        : 0.5),
          {pipeline, false, map_voxel, is_drive ? 2.5 : 0.5, data.max_range},
          {}};
  run.settings.recovers = false;  // It would hide a sampler's slips, which users' systems do not.
  run.settings.handed_covariances = setting != "neighbours";
  if (const auto count = toNumber<int>(setting); count || setting == "neighbours") {
    run.method = run.method.withCount(count.value_or(kUsualCount));
  } else if (setting == "auto") {
    run.settings.map_follows = run.method = {name, {{"leaf", "auto"}}};
  } else if (startsWith(setting, "lambda ")) {
    run.method.parameters["lambda"] = setting.substr(7);
  } else if (setting != "all") {  // The paper's, for KITTI 00 or for its corridor.
    const bool is_icp = pipeline == "icp";
    run.method = run.method.with("angular-resolution", !is_drive ? 0.2
                                                       : is_icp  ? 1
                                                                 : 0.1)
                     .with("sampling-ratio", !is_drive ? 0.5
                                             : is_icp  ? 0.1
                                                       : 0.8)
                     .with("leaf", is_drive && is_icp && name == "voxel" ? 1 : data.leaf);
    run.slowness = startsWith(setting, "slow ") ? parseNumber(setting.substr(5)) : 0;
  }
  return run;
}

std::vector<Run> plannedRuns(const DataSet& data) {
  std::vector<Run> runs;
  const auto is = [&](DataSet::Kind least) {
    return data.kind >= least && data.kind <= DataSet::Live;
  };
  for (const std::string pipeline : {"gicp", "loam", "icp"}) {
    const bool is_gicp = pipeline == "gicp";
    const auto add = [&](bool wanted, const std::string& setting,
                         const std::vector<std::string>& names) {
      for (std::size_t i = 0; wanted && i < names.size(); ++i) {
        runs.push_back(runOf(data, pipeline, setting, names[i]));
      }
    };
    const bool advises = is(is_gicp ? DataSet::GicpOnly : DataSet::Plain);
    add(advises, "all", {kVoxelGrid});
    add(advises, "1500", kSamplers);
    add(advises, "500", kSamplers);
    add(advises, "auto", {"balanced"});
    add(advises && is_gicp, "neighbours", {"rms"});
    std::vector<std::string> papers = kRivals;
    papers.emplace_back("rms");
    add(!is_gicp && data.kind != DataSet::GicpOnly, "paper", papers);
    add(!is_gicp && is(DataSet::Plain), "1500", {kRivals[1], kRivals[2]});
    for (std::size_t i = 0; !is_gicp && i < kSlownesses.size(); ++i) {
      add(is(DataSet::Live), "slow " + kSlownesses[i], papers);
      add(is(DataSet::Live) && pipeline == "icp", "lambda " + kLambdas[i], {"rms"});
    }
  }
  return runs;
}

Sequence sequenceOf(const DataSet& data, int seed, const StudyPlan& plan) {
  if (data.is_real) {
    return data.kind == DataSet::Long
               ? openWithPoses(plan.long_drive, plan.data / "long/kitti_00_keyframes_poses.txt")
               : openWithPoses(plan.data / "sequences" / data.source);
  }
  World world = makeWorld(data.source, seed);
  if (data.name == "traffic") {
    world.addTraffic();
  }
  return world.sequence();
}

/// The turn gives real scans another lattice for each seed.
Sequence disturbed(Sequence sequence, DataSet::Kind kind, const Pose& turn, int seed) {
  sequence.truth = changeFrame(sequence.truth, turn);
  sequence.read = [=, read = sequence.read](std::size_t i, Notes& notes) {
    std::mt19937 random(seed * 100'000 + static_cast<int>(i));
    std::uniform_real_distribution<double> share;
    std::normal_distribution<double> noise(0, 0.1);
    Scan scan = read(i, notes);
    rewriteCoordinates(scan, Field::FLOAT32, [&](const Eigen::Vector3d& p) -> Eigen::Vector3d {
      return turn.linear() * p *
             (kind == DataSet::Noise                            ? 1 + noise(random) / p.norm()
              : kind == DataSet::Strays && share(random) < 0.02 ? share(random)
                                                                : 1);
    });
    return scan;
  };
  return sequence;
}

}  // namespace

Score::Score(const Run& run, const Poses& truth, const Poses& fine) : Measures(run, truth) {
  Poses reference = fine;
  const Poses poses = run.processed(reference).poses();
  over_five = Summary(relativeErrors(poses, reference, std::min<std::size_t>(5, poses.size() - 1)));
  rpe = Summary(relativeErrors(poses, reference));
  slips = countSlips(poses, reference);
}

Study runStudy(const StudyPlan& plan) {
  Study study{{"long", "", DataSet::Long},  // First, since it takes longest.
              {"kitti_00", "kitti_00", DataSet::Live},
              {"kitti_road", "kitti_road", DataSet::Plain},
              {"nuscenes", "nuscenes", DataSet::Plain},
              {"hilti_room", "hilti_room", DataSet::Plain, 0.15, 0.3},
              {"corridors", "corridors", DataSet::Live, 0.2, 0.3, 30, true},
              {"hall", "hall", DataSet::Plain, 0.4, 0.5, 50, true},
              {"street", "street", DataSet::Live},
              {"road", "road", DataSet::Live},
              {"traffic", "road", DataSet::GicpOnly},
              {"stairs", "stairs", DataSet::GicpOnly, 0.2, 0.3, 40}};
  for (const std::string source : {"kitti_00", "street"}) {
    study.push_back({source + " with strays", source, DataSet::Strays});
    study.push_back({source + " with noise", source, DataSet::Noise});
  }
  for (auto data = study.begin(); data != study.end();) {
    data->is_real = std::count(kWorldNames.begin(), kWorldNames.end(), data->source) == 0;
    const Path& needed = data->kind == DataSet::Long ? plan.long_drive : plan.data;
    data = data->is_real && needed.empty() ? study.erase(data) : std::next(data);
  }

  std::vector<Poses> finer(study.size());  // Real poses are too coarse for errors of millimetres.
  runJobs(study.size(), plan.jobs, [&](std::size_t i) {
    if (study[i].is_real) {
      std::vector<Run> runs{runOf(study[i], "gicp", "all", kVoxelGrid)};
      runs[0].method = runs[0].method.with("leaf", runs[0].method.leaf() / 2);
      runOdometry(sequenceOf(study[i], 1, plan).part(0, plan.frames), runs);
      finer[i] = runs[0].poses();
    }
  });
  std::mutex mutex;
  Progress progress(study.size() * plan.seeds);
  runJobs(study.size() * plan.seeds, plan.jobs, [&](std::size_t job) {
    DataSet& data = study[job / plan.seeds];
    const int seed = static_cast<int>(job % plan.seeds) + 1;
    const Pose turn(
        Eigen::AngleAxisd(data.is_real ? 2.4 * (seed - 1) : 0, Eigen::Vector3d::UnitZ()));
    const Sequence sequence =
        disturbed(sequenceOf(data, seed, plan).part(0, plan.frames), data.kind, turn, seed);
    const Poses fine = data.is_real ? changeFrame(finer[job / plan.seeds], turn) : sequence.truth;
    std::vector<Run> runs = plannedRuns(data);
    for (Run& run : runs) {
      run.method = run.method.with("seed", seed);
    }
    runOdometry(sequence, runs);
    const std::lock_guard lock(mutex);
    for (const Run& run : runs) {
      data.scores[run.label].try_emplace(seed, run, sequence.truth, fine);
    }
    progress.step();
  });
  return study;
}

}  // namespace pcl_rms::tools
