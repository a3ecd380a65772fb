// The figures behind the answer and the claims, and how they were taken.

#include <algorithm>

#include "cli/text.h"
#include "programs/study/study.h"

namespace pcl_rms::tools {
namespace {

using LabelledKeys = std::vector<std::pair<std::string, std::string>>;

/// A row for each key, and a column for each data set on which VoxelGrid keeps its way.
std::string scoreTable(const Study& study, const std::string& pipeline, const LabelledKeys& keys,
                       double Score::*error) {
  std::vector<Row> rows{{pipeline}};
  for (const auto& key : keys) {
    rows.push_back({key.first});
  }
  for (const DataSet* data : trackedData(study, pipeline)) {
    rows[0].push_back(data->name);
    for (std::size_t i = 0; i < keys.size(); ++i) {
      const Score& score = data->scores.at(keys[i].second);
      rows[i + 1].push_back(significant(score.*error, 2) + " / " +
                            significant(score.milliseconds, 2));
    }
  }
  return formatTable(rows) + "\n";
}

/// What happens where VoxelGrid itself loses its way, which the means and the columns leave out.
std::string lostSentence(const Study& study, const std::string& pipeline) {
  const std::vector<const DataSet*> tracked = trackedData(study, pipeline);
  std::string text;
  for (const DataSet& data : study) {
    if (std::count(tracked.begin(), tracked.end(), &data) == 0) {
      const auto metres = [&](const std::string& setting, const std::string& method) {
        return significant(data.scores.at(runKey(pipeline, setting, method)).ape / 1000, 2) + " m";
      };
      const std::string count = toText(kUsualCount);
      text += "Left out: " + data.name + ", where VoxelGrid itself is " +
              metres("all", kVoxelGrid) + " off (aligned APE), at a larger leaf " +
              metres(count, kVoxelGridEqual) + ",\n`balanced` " + metres(count, "balanced") +
              " and `rms` " + metres(count, "rms") + ".\n\n";
    }
  }
  return text;
}

std::string odometryTables(const Study& study) {
  std::string text = "### Odometry\n\nError over five scans in mm / milliseconds a scan.\n\n";
  for (const std::string& pipeline : kPipelines) {
    LabelledKeys keys{{"voxelgrid, all voxels", runKey(pipeline, "all", kVoxelGrid)}};
    for (const int count : {kUsualCount, kCounts[0]}) {
      for (const std::string& method : kCompared) {
        if (count == kUsualCount || pipeline == "loam") {
          keys.emplace_back(method + ", " + toText(count), runKey(pipeline, toText(count), method));
        }
      }
    }
    if (pipeline == "gicp") {
      keys.emplace_back("rms, 1500, not handed over", runKey(pipeline, "neighbours", "rms"));
    }
    text += scoreTable(study, pipeline, keys, &Score::error) + lostSentence(study, pipeline);
  }
  return text;
}

std::string paperTables(const Study& study) {
  std::string text =
      "### At the paper's settings\n\n"
      "Aligned APE in mm / milliseconds a scan. The map is from the sample. Normal-space and "
      "covariance\n"
      "sampling use 1° and 10 % in `icp` outdoors, as the paper does on KITTI 00, and elsewhere "
      "0.2° and\n"
      "50 %, from within its range.\n\n";
  for (const char* pipeline : {"loam", "icp"}) {
    LabelledKeys keys{{"rms", runKey(pipeline, "paper", "rms")}};
    for (const std::string& method : kPaperBaselines) {
      keys.emplace_back(method, runKey(pipeline, "paper", method));
    }
    text += scoreTable(study, pipeline, keys, &Score::ape);
  }
  return text;
}

std::string pairTable(const Study& study) {
  std::vector<Row> rows{{"300 points"}};
  for (const Metric metric : kMetrics) {
    rows[0].emplace_back(nameOf(metric));
  }
  for (const std::string& method : methodNames(Methods::WithVoxelGrid)) {
    Row& row = rows.emplace_back(Row{method == kVoxelGrid ? "voxelgrid, all voxels" : method});
    for (const Metric metric : kMetrics) {
      std::vector<double> millimetres;
      std::vector<double> milliradians;
      for (const DataSet& data : study) {
        for (const PairwiseResult& result : data.pairwise) {
          if (result.method == method && result.metric == metric) {
            millimetres.push_back(result.from_truth.millimetres);
            milliradians.push_back(result.from_truth.milliradians);
          }
        }
      }
      row.push_back(significant(geometricMean(millimetres), 2) + " / " +
                    significant(geometricMean(milliradians), 2));
    }
  }
  return "### Pairs of scans\n\n"
         "The distance in mm / mrad from the exact pose between two scans "
         "([method](tools.md#pcl_rms_pairwise)):\n"
         "16 pairs of each simulated run, and the geometric mean over the runs.\n\n" +
         formatTable(rows) + "\n";
}

std::string dataTable(const Study& study) {
  std::vector<Row> rows{
      {"data", "kind", "leaf (m)", "gicp leaf (m)", "icp map voxel (m)", "ranges (m)"}};
  for (const DataSet& data : study) {
    rows.push_back({data.name, data.world.empty() ? "real" : "simulated", toText(data.leaf),
                    data.narrow ? "0.2" : "0.5", toText(data.icp_map_voxel),
                    toText(data.min_range) + "–" + toText(data.max_range)});
  }
  return "## Data\n\n" + formatTable(rows) +
         "\nThe [simulated worlds](tools.md#pcl_rms_simulate) run with seeds from 1. `climb` is "
         "the whole path\n"
         "through the hall, and `hall` its first 55 scans, while the floor is in view. The real "
         "sequences are\n"
         "short: 50 scans of KITTI odometry 00 (Geiger et al.), 39 key frames of nuScenes (Caesar "
         "et al.) and\n"
         "30 scans of the Hilti SLAM Challenge 2023. `balanced` and the surfaces were designed on "
         "kitti_00 and\n"
         "on seeds from 101.\n\n"
         "The error over five scans is the mean error of the translation from each scan to the "
         "fifth after\n"
         "it. In the simulated worlds it is against the exact poses. Real poses are too coarse for "
         "that, so\n"
         "there it is against GICP on a VoxelGrid of half the leaf. Every run is given the true "
         "first step\n"
         "as its first prediction. The [pipelines](tools.md#pcl_rms_odometry) are at their "
         "defaults: GICP\n"
         "maps the sample, and the other two map the whole scan, which bounds what they can "
         "gain.\n";
}

}  // namespace

std::string tableSections(const Study& study) {
  return "## The figures\n\n" + odometryTables(study) + paperTables(study) + pairTable(study) +
         dataTable(study);
}

}  // namespace pcl_rms::tools
