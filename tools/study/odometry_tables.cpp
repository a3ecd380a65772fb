#include <algorithm>

#include "cli/table.h"
#include "io/text.h"
#include "sampling/method_flags.h"
#include "study/study.h"

namespace pcl_rms::tools {
namespace {

using Cell = std::function<std::string(const DataSet&, const std::string& key)>;
using LabelledKeys = std::vector<std::pair<std::string, std::string>>;

/// A row for each key, a column for each data set.
std::string table(const Study& study, const std::string& corner, const LabelledKeys& keys,
                  const Cell& cell) {
  std::vector<Row> rows{{corner}};
  for (const DataSet& data : study) {
    rows[0].push_back(data.name);
  }
  for (const auto& [label, key] : keys) {
    Row& row = rows.emplace_back(Row{label});
    for (const DataSet& data : study) {
      row.push_back(cell(data, key));
    }
  }
  return formatTable(rows) + "\n";
}

std::string errorCell(const DataSet& data, const std::string& key) {
  std::vector<double> errors;
  for (const Outcome& outcome : data.outcomes) {
    errors.push_back(100 * outcome.runs.at(key).aligned_ape.rmse);
  }
  const auto [low, high] = std::minmax_element(errors.begin(), errors.end());
  return significant(100 * data.error(key), 2) +
         (errors.size() > 1 ? " (" + significant(*low, 2) + "–" + significant(*high, 2) + ")" : "");
}

double milliseconds(const DataSet& data, const std::string& key) {
  return data.mean(key, [](const Measures& m) { return m.total_ms.mean; });
}

std::string costCell(const DataSet& data, const std::string& key) {
  return fixed(milliseconds(data, key), 1) + " / " +
         fixed(data.mean(key, [](const Measures& m) { return m.points.mean; }), 0);
}

LabelledKeys methodKeys(const std::string& pipeline, const std::string& setting) {
  LabelledKeys keys;
  if (setting == "paper") {
    keys.emplace_back(kUnsampled, runKey(pipeline, setting, kUnsampled));
  }
  for (const std::string& name : methodNames()) {
    keys.emplace_back(name, runKey(pipeline, setting, name));
  }
  return keys;
}

std::string mapSection(const Study& study) {
  LabelledKeys keys;
  for (const std::string& pipeline : kPipelines) {
    keys.emplace_back(pipeline + ", none", runKey(pipeline, "paper", kUnsampled));
    keys.emplace_back(pipeline + ", rms, map from the sample", runKey(pipeline, "paper", "rms"));
    keys.emplace_back(pipeline + ", rms, map from the scan", runKey(pipeline, "scan", "rms"));
    keys.emplace_back(pipeline + ", voxel, map from the scan", runKey(pipeline, "scan", "voxel"));
  }
  return "## Where the map comes from\n\n"
         "RMS at the paper's λ. The paper builds the map from the sample too, which is fastest and "
         "can\n"
         "leave it too thin, so the tools default to `--map-from scan`. `voxel` at the same leaf "
         "stands\n"
         "for a system that registers all of a VoxelGrid's output. Times include sampling.\n\n" +
         table(study, "APE (cm)", keys, errorCell) + table(study, "ms / points", keys, costCell);
}

/// KISS-ICP's figures are of its release of July 2025, on the same scans and settings.
std::string kissSection(const Study& study) {
  const auto kitti = std::find_if(study.begin(), study.end(),
                                  [](const DataSet& d) { return d.name == "kitti_00"; });
  if (kitti == study.end()) {
    return "";
  }
  std::vector<Row> rows{
      {"kitti_00", "APE (cm)", "KISS-ICP's", "RPE (cm)", "KISS-ICP's", "speed-up"}};
  const std::string unsampled = runKey("icp", "paper", kUnsampled);
  for (const auto& [label, key, ape, rpe] :
       {std::array<std::string, 4>{"none", unsampled, "3.4", "2.0"},
        {"rms, map from the sample", runKey("icp", "paper", "rms"), "3.8", "2.7"},
        {"rms, map from the scan", runKey("icp", "scan", "rms"), "3.2", "2.0"}}) {
    rows.push_back({label, fixed(100 * kitti->error(key), 1), ape,
                    fixed(100 * kitti->mean(key, [](const Measures& m) { return m.rpe.rmse; }), 1),
                    rpe,
                    fixed(milliseconds(*kitti, unsampled) / milliseconds(*kitti, key), 1) + "×"});
  }
  return "## Beside KISS-ICP\n\n"
         "The `icp` pipeline, and KISS-ICP of July 2025 on the same scans and settings. The "
         "speed-up is\n"
         "over `none`, for which the target was 5×. But `none` already registers only about as "
         "many\n"
         "points as RMS keeps, since its own thinning is to 1.5 m, so the gain is only that of "
         "a sparser map\nand of thinning the sample again.\n\n" +
         formatTable(rows) + "\n";
}

std::string lambdaSection(const Study& study) {
  std::vector<Row> rows{{"λ"}, {"paper: APE (cm)"}, {"paper: compression (%)"}};
  for (const auto& [lambda, error, compression] : kPaperLambdaStudy) {
    rows[0].push_back(toText(lambda));
    rows[1].push_back(fixed(100 * error, 0));
    rows[2].push_back(fixed(compression, 1));
  }
  std::string choices;
  for (const DataSet& data : study) {
    if (data.outcomes[0].runs.count(runKey("icp", rows[0][1], "rms")) == 0) {
      continue;
    }
    std::array<Row, 3> own{{{data.name + ": APE (cm)"},
                            {data.name + ": compression (%)"},
                            {data.name + ": time (ms)"}}};
    std::vector<std::pair<double, double>> errors;
    for (const auto& paper : kPaperLambdaStudy) {
      const std::string key = runKey("icp", toText(paper[0]), "rms");
      errors.emplace_back(paper[0], data.error(key));
      own[0].push_back(significant(100 * data.error(key), 2));
      own[1].push_back(
          fixed(data.mean(key, [](const Measures& m) { return m.compression.mean; }), 1));
      own[2].push_back(fixed(milliseconds(data, key), 1));
    }
    rows.insert(rows.end(), own.begin(), own.end());
    choices +=
        (choices.empty() ? "" : ", ") + toText(largestGoodLambda(errors)) + " on " + data.name;
  }
  return "## The λ study\n\n`icp` with the map from the sample. The paper's world is its own "
         "simulated "
         "loop, which `corridors`\nresembles but does not copy.\n\n" +
         formatTable(rows) + "\nThe largest λ within 25 % of the best error: " + choices + ".\n\n";
}

}  // namespace

std::string dataSection(const Study& study) {
  std::vector<Row> rows{{"data", "kind", "runs", "leaf (m)", "icp map voxel (m)", "ranges (m)"}};
  for (const DataSet& data : study) {
    rows.push_back({data.name, data.simulated ? "simulated" : "real", toText(data.outcomes.size()),
                    toText(data.leaf), toText(data.icp_map_voxel),
                    toText(data.min_range) + "–" + toText(data.max_range)});
  }
  return "## Data\n\n" + formatTable(rows) +
         "\nThe [simulated worlds](tools.md#pcl_rms_simulate) run with seeds from 1. The real "
         "sequences are\n"
         "short: 50 scans of KITTI odometry 00 (Geiger et al.), 39 key frames of nuScenes (Caesar "
         "et al.)\n"
         "up to 4.8 m apart, whose first step ICP can miss, and 30 scans of the Hilti SLAM "
         "Challenge 2023,\n"
         "whose poses are only a rough guide. APE is the RMSE after alignment: the mean over the "
         "seeds,\n"
         "with the least and the greatest. `none` is the [pipeline](tools.md#pcl_rms_odometry) "
         "with only "
         "its own voxel thinning.\n\n";
}

std::string odometrySections(const Study& study) {
  std::string text =
      "## At the paper's settings\n\n"
      "The map is from the sample. Normal-space and covariance sampling use 1° and 10 % in `icp`\n"
      "outdoors, as the paper does on KITTI 00, and elsewhere 0.2° and 50 %, from within its "
      "range.\n"
      "`random` and `balanced`, which are not in the paper, keep 1,500 points.\n\n";
  for (const std::string& pipeline : kPipelines) {
    text += table(study, pipeline + ": APE (cm)", methodKeys(pipeline, "paper"), errorCell) +
            table(study, pipeline + ": ms / points", methodKeys(pipeline, "paper"), costCell);
  }
  text +=
      "## At equal point counts\n\nThe map is from the scan, so only the registered points differ. "
      "APE in cm.\n\n";
  for (const std::string& pipeline : kPipelines) {
    for (const int count : kEqualCounts) {
      text += table(study, pipeline + ", " + toText(count), methodKeys(pipeline, toText(count)),
                    errorCell);
    }
  }
  return text + mapSection(study) + kissSection(study) + lambdaSection(study);
}

}  // namespace pcl_rms::tools
