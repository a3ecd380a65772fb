// Whether the samplers keep the pose where VoxelGrid does, and without tuning.

#include <algorithm>

#include "cli/plot.h"
#include "cli/text.h"
#include "evaluation/report.h"
#include "programs/study/study.h"

namespace pcl_rms::tools {
namespace {

std::string longDriveTable(const DataSet& data) {
  const auto metres = [&](const std::string& setting, const std::string& method) {
    return fixed(data.scores.at(runKey("gicp", setting, method)).ape / 1000, 2);
  };
  std::vector<Row> rows{{"points"}};
  for (const int count : kNearCounts) {
    Row& row = rows.emplace_back(Row{toText(count)});
    for (const std::string& method : kSamplers) {
      row.push_back(metres(toText(count), method));
    }
  }
  for (const std::string& method : kSamplers) {
    rows[0].push_back(method + " (m)");
  }
  return "Over the " + fixed(data.path_metres, 0) +
         " m of the long drive, the aligned APE with all of VoxelGrid's voxels is " +
         metres("all", kVoxelGrid) + " m.\nWith a sample it is:\n\n" + formatTable(rows) + "\n";
}

std::string longestPathPlot(const Study& study, const Path& page) {
  const DataSet& data =
      *std::max_element(study.begin(), study.end(),
                        [](const auto& a, const auto& b) { return a.path_metres < b.path_metres; });
  Panel panel{"x (m)", "y (m)", Axes::EqualScale, {}};
  const auto add = [&](const std::string& name, Style style, const std::string& key) {
    panel.series.push_back(fromAbove(name, style, data.scores.at(key).poses));
  };
  add("VoxelGrid, all voxels", Style::Line, runKey("gicp", "all", kVoxelGrid));
  add("balanced, 1,500 points", Style::Dashes, runKey("gicp", toText(kUsualCount), "balanced"));
  const std::string name = page.stem().string() + "_path.svg";
  writeFile(
      page.parent_path() / name,
      plotSvg("GICP odometry over " + fixed(data.path_metres, 0) + " m, from above", {panel}));
  return "![The path of `" + data.name + "`, with and without sampling](" + name + ")\n\n";
}

}  // namespace

std::string poseSection(const Study& study, const Path& page) {
  std::vector<Row> rows{
      {"data", "VoxelGrid's error (mm)", "balanced's error (× that)", "slips: VoxelGrid"}};
  rows[0].insert(rows[0].end(), kSamplers.begin(), kSamplers.end());
  std::string drive;
  for (const DataSet& data : study) {
    const Score& grid = data.scores.at(runKey("gicp", "all", kVoxelGrid));
    Row& row = rows.emplace_back(Row{
        data.name, significant(grid.error, 2),
        fixed(data.scores.at(runKey("gicp", toText(kUsualCount), "balanced")).error / grid.error,
              2),
        fixed(grid.slips, 1)});
    for (const std::string& method : kSamplers) {
      double slips = 0;
      for (const int count : kNearCounts) {
        slips += data.scores.at(runKey("gicp", toText(count), method)).slips;
      }
      row.push_back(fixed(slips / static_cast<double>(kNearCounts.size()), 1));
    }
    drive += data.name == "long" ? longDriveTable(data) : "";
  }
  return "## Keeping the pose\n\n"
         "A mean hides the one bad step that ruins a map. A slip is a step that is over 25 cm "
         "wrong. These are\n"
         "the slips in a run of GICP odometry, as a mean over 1,300, 1,500 and 1,700 points. The "
         "odometry\n"
         "searches for its first step, and is not allowed to recover from a later slip.\n\n" +
         formatTable(rows) + "\n" + drive + longestPathPlot(study, page);
}

std::string leafSection(const Study& study) {
  std::vector<Row> rows{{"data", "error by hand (mm)", "automatic (mm)", "ratio", "slips by hand",
                         "automatic", "aligned APE by hand (mm)", "automatic (mm)"}};
  std::map<std::string, std::vector<double>> ratios;
  for (const std::string& pipeline : kPipelines) {
    for (const DataSet* data : trackedData(study, pipeline)) {
      const Score& by_hand = data->scores.at(runKey(pipeline, toText(kUsualCount), "balanced"));
      const Score& chosen = data->scores.at(runKey(pipeline, "auto", "balanced"));
      ratios[pipeline].push_back(chosen.error / by_hand.error);
      if (pipeline == "gicp") {
        rows.push_back({data->name, significant(by_hand.error, 2), significant(chosen.error, 2),
                        fixed(ratios[pipeline].back(), 2), fixed(by_hand.slips, 1),
                        fixed(chosen.slips, 1), significant(by_hand.ape, 2),
                        significant(chosen.ape, 2)});
      }
    }
  }
  const auto mean = [&](const char* pipeline) { return fixed(geometricMean(ratios[pipeline]), 2); };
  return "## One leaf setting for every scene\n\n"
         "GICP odometry with `balanced`, at the leaf and map voxel that were set by hand for each "
         "scene, and with\n`--leaf auto` for all.\n\n" +
         formatTable(rows) + "\nThe geometric mean of the ratio is " + mean("gicp") + ". It is " +
         mean("loam") + " in LOAM and " + mean("icp") + " in point-to-point ICP.\n\n";
}

}  // namespace pcl_rms::tools
