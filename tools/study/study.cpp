#include "study/study.h"

#include <cmath>

#include "cli/jobs.h"
#include "cli/progress.h"
#include "io/text.h"
#include "sampling/method_flags.h"

namespace pcl_rms::tools {
namespace {

OdometrySettings settingsFor(const DataSet& data, const std::string& pipeline, bool map_from_scan) {
  return {pipeline, map_from_scan, pipeline == "icp" ? data.icp_map_voxel : 1, data.min_range,
          data.max_range};
}

MethodSpec methodFor(const DataSet& data, const std::string& name) {
  return MethodSpec{name, {}}.with("leaf", data.leaf);
}

std::vector<Run> plannedRuns(const DataSet& data) {
  std::vector<Run> runs;
  for (const std::string& pipeline : kPipelines) {
    const auto add = [&](const std::string& setting, const MethodSpec& method, bool map_from_scan) {
      runs.push_back({runKey(pipeline, setting, method.name),
                      method,
                      settingsFor(data, pipeline, map_from_scan),
                      {}});
    };
    const bool like_kitti = pipeline == "icp" && data.icp_map_voxel == 1;
    add("paper", {kUnsampled, {}}, false);
    for (const std::string& name : methodNames()) {
      add("paper",
          methodFor(data, name)
              .with("angular-resolution", like_kitti ? 1 : 0.2)
              .with("sampling-ratio", like_kitti ? 0.1 : 0.5),
          false);
      for (const int count : kEqualCounts) {
        add(toText(count), methodFor(data, name).withCount(count), true);
      }
    }
    add("scan", methodFor(data, "rms"), true);
    add("scan", methodFor(data, "voxel"), true);
    for (const auto& [lambda, error, compression] : kPaperLambdaStudy) {
      if (pipeline == "icp" && (data.name == "corridors" || data.name == "kitti_00")) {
        add(toText(lambda), methodFor(data, "rms").with("lambda", lambda), false);
      }
    }
  }
  return runs;
}

Outcome runAll(const DataSet& data, const Sequence& sequence) {
  Outcome outcome;
  std::vector<Run> runs = plannedRuns(data);
  runOdometry(sequence, runs);
  for (const Run& run : runs) {
    outcome.runs.emplace(run.label, Measures(run, sequence.truth));
  }
  std::vector<MethodSpec> methods;
  for (const std::string& name : methodNames()) {
    methods.push_back(methodFor(data, name));
  }
  PairwiseSettings settings;
  settings.pairs = data.simulated ? 16 : 50;
  settings.odometry = settingsFor(data, "icp", true);
  outcome.pairwise = measurePairwise(sequence, methods, settings);
  return outcome;
}

}  // namespace

double DataSet::mean(const std::string& key,
                     const std::function<double(const Measures&)>& measure) const {
  double sum = 0;
  for (const Outcome& outcome : outcomes) {
    sum += measure(outcome.runs.at(key));
  }
  return sum / static_cast<double>(outcomes.size());
}

double DataSet::error(const std::string& key) const {
  return mean(key, [](const Measures& m) { return m.aligned_ape.rmse; });
}

double geometricMean(const std::vector<double>& values) {
  double sum = 0;
  for (const double value : values) {
    sum += std::log(value);
  }
  return std::exp(sum / static_cast<double>(values.size()));
}

Study runStudy(const StudyPlan& plan) {
  const std::vector<Outcome> seeds(plan.seeds);
  Study study{{"corridors", true, true, 0.2, 0.3, 0.5, 30, seeds},
              {"hall", true, true, 0.4, 0.5, 0.5, 50, seeds},
              {"street", true, false, 0.4, 1, 0.5, 100, seeds}};
  if (!plan.data.empty()) {
    study.push_back({"kitti_00", false, false, 0.4, 1, 2.5, 100, {{}}});
    study.push_back({"nuscenes", false, false, 0.4, 1, 2.5, 100, {{}}});
    study.push_back({"hilti_room", false, false, 0.15, 0.3, 0.5, 100, {{}}});
  }
  std::vector<std::function<void()>> tasks;
  for (DataSet& data : study) {
    for (std::size_t i = 0; i < data.outcomes.size(); ++i) {
      const Path folder = plan.data / "sequences" / data.name;
      Notes notes;
      const Sequence sequence =
          data.simulated ? Sequence::fromWorld(makeWorld(data.name, i + 1, plan.frames))
                         : Sequence::fromFolder(folder, folder / "poses.txt", "none", notes);
      tasks.emplace_back([&data, i, sequence] { data.outcomes[i] = runAll(data, sequence); });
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
