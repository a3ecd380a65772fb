// The samplers against VoxelGrid: the answer, and the plots behind it.

#include "cli/plot.h"
#include "cli/text.h"
#include "programs/study/study.h"

namespace pcl_rms::tools {
namespace {

const std::map<std::string, std::string> kTitles{
    {"gicp", "GICP"}, {"loam", "point-to-plane (LOAM)"}, {"icp", "point-to-point ICP"}};

/// Time and error over VoxelGrid's, as geometric means.
std::array<double, 2> againstVoxelGrid(const Study& study, const std::string& pipeline,
                                       const std::string& setting, const std::string& method) {
  std::vector<double> times;
  std::vector<double> errors;
  for (const DataSet* data : trackedData(study, pipeline)) {
    const Score& grid = data->scores.at(runKey(pipeline, "all", kVoxelGrid));
    const Score& own = data->scores.at(runKey(pipeline, setting, method));
    times.push_back(own.milliseconds / grid.milliseconds);
    errors.push_back(own.error / grid.error);
  }
  return {geometricMean(times), geometricMean(errors)};
}

std::string labelOf(const std::string& method) {
  return method == kVoxelGridEqual ? "VoxelGrid, larger leaf" : method;
}

}  // namespace

std::string answerSection(const Study& study) {
  std::vector<Row> speeds{{"times as fast"}};
  std::vector<Row> errors{{"times the error"}};
  const auto add_row = [&](const std::string& name, const std::string& pipeline,
                           const std::string& setting) {
    speeds.push_back({name});
    errors.push_back({name});
    for (const std::string& method : kCompared) {
      const bool ran = study.back().scores.count(runKey(pipeline, setting, method)) != 0 ||
                       setting != "neighbours";
      const auto [time, error] =
          ran ? againstVoxelGrid(study, pipeline, setting, method) : std::array<double, 2>{};
      speeds.back().push_back(ran ? fixed(1 / time, 1) : "");
      errors.back().push_back(ran ? fixed(error, 2) : "");
    }
  };
  for (const std::string& method : kCompared) {
    speeds[0].push_back(labelOf(method));
    errors[0].push_back(labelOf(method));
  }
  for (const std::string& pipeline : kPipelines) {
    add_row(kTitles.at(pipeline), pipeline, toText(kUsualCount));
    if (pipeline == "gicp") {
      add_row("GICP, covariances not handed over", pipeline, "neighbours");
    }
  }
  return "## What you gain and lose against your VoxelGrid\n\n"
         "A whole odometry runs on 1,500 points a scan, and on all the voxels of `pcl::VoxelGrid`. "
         "The first\n"
         "table says how much faster it gets, and the second how its error grows. Both are "
         "geometric means over\n"
         "[the data](#data).\n\n" +
         formatTable(speeds) + "\n" + formatTable(errors) + "\n";
}

std::string plotSection(const Study& study, const Path& page) {
  std::string text =
      "## Error against time\n\nEach line joins 300, 700 and 1,500 points. Lower and further left "
      "is better.\n\n";
  for (const std::string& pipeline : kPipelines) {
    Panel panel{"time a scan, over VoxelGrid's", "error, over VoxelGrid's", Axes::Ratios, {}};
    for (const std::string& method : kCompared) {
      Series& series = panel.series.emplace_back(Series{labelOf(method), Style::Marks, {}});
      for (const int count : kCounts) {
        series.points.push_back(againstVoxelGrid(study, pipeline, toText(count), method));
      }
    }
    panel.series.push_back({"VoxelGrid, all voxels", Style::Marks, {{1, 1}}});
    const std::string name = page.stem().string() + "_" + pipeline + ".svg";
    writeFile(page.parent_path() / name, plotSvg(kTitles.at(pipeline), {panel}));
    text += "![Error against time in " + kTitles.at(pipeline) + "](" + name + ")\n\n";
  }
  return text;
}

}  // namespace pcl_rms::tools
