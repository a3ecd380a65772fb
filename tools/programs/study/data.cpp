// What the study ran on, how it measured, and every figure that it took.

#include <algorithm>

#include "cli/text.h"
#include "programs/study/study.h"

namespace pcl_rms::tools {
namespace {

std::string scoresCsv(const Study& study) {
  std::string csv =
      "data,pipeline,setting,method,error_mm,aligned_ape_mm,worst_step_mm,slips,points,time_ms,"
      "pair_error_mm,pair_error_mrad\n";
  for (const DataSet& data : study) {
    for (const auto& [key, s] : data.scores) {
      std::string columns = key;
      std::replace(columns.begin(), columns.end(), ' ', ',');
      csv += join({data.name, columns, significant(s.error, 3), significant(s.ape, 3),
                   significant(s.worst_step, 3), fixed(s.slips, 1), fixed(s.points, 0),
                   significant(s.milliseconds, 3), "", "\n"},
                  ",");
    }
    std::map<std::string, std::vector<const PairwiseResult*>> pairs;
    for (const PairwiseResult& result : data.pairwise) {
      pairs[std::string(nameOf(result.metric)) + ",pairs," + result.method].push_back(&result);
    }
    for (const auto& [columns, seeds] : pairs) {
      std::array<double, 3> mean{};
      for (const PairwiseResult* r : seeds) {
        const auto count = static_cast<double>(seeds.size());
        mean = {mean[0] + r->points / count, mean[1] + r->from_truth.millimetres / count,
                mean[2] + r->from_truth.milliradians / count};
      }
      csv += join({data.name, columns, ",,,", fixed(mean[0], 0), "", significant(mean[1], 3),
                   significant(mean[2], 3)},
                  ",") +
             "\n";
    }
  }
  return csv;
}

/// The cases in which VoxelGrid itself loses its way.
std::string leftOut(const Study& study) {
  std::vector<std::string> cases;
  for (const std::string& pipeline : kPipelines) {
    const std::vector<const DataSet*> tracked = trackedData(study, pipeline);
    for (const DataSet& data : study) {
      const auto grid = data.scores.find(runKey(pipeline, "all", kVoxelGrid));
      if (grid != data.scores.end() && std::count(tracked.begin(), tracked.end(), &data) == 0) {
        cases.push_back("`" + data.name + "` in `" + pipeline + "` (" +
                        significant(grid->second.ape / 1000, 2) + " m off)");
      }
    }
  }
  return cases.empty()
             ? ""
             : "The means leave out the cases in which VoxelGrid itself loses its way:\n" +
                   join(cases, ", ") + ".\n\n";
}

}  // namespace

std::string dataSection(const Study& study, const Path& page) {
  const std::string csv = page.stem().string() + ".csv";
  writeFile(page.parent_path() / csv, scoresCsv(study));
  std::vector<Row> rows{{"data", "kind", "path (m)", "leaf (m)", "leaf in gicp (m)",
                         "map voxel in icp (m)", "ranges (m)"}};
  for (const DataSet& data : study) {
    rows.push_back({data.name, data.world.empty() ? "real" : "simulated",
                    fixed(data.path_metres, 0), toText(data.leaf), data.isNarrow() ? "0.2" : "0.5",
                    data.only_gicp ? "not run" : toText(data.icp_map_voxel),
                    toText(data.min_range) + "–" + toText(data.max_range)});
  }
  return "## Data\n\n" + formatTable(rows) + R"(
The [simulated worlds](tools.md#pcl_rms_simulate) run with seeds from 1. `climb` is the whole path
through the hall, `hall` its start, while the floor is in view, and `traffic` the road with vehicles.
`long`, `kitti_00` and `kitti_road` are from KITTI (Geiger et al.), `nuscenes` from nuScenes (Caesar et
al.) and `hilti_room` from the Hilti SLAM Challenge 2023. `balanced`, the surfaces and the automatic leaf
were designed on the KITTI data and on seeds from 101, and the map's least voxel on `hilti_room`. The other
rows are the fairer test.

"Error" is the mean error of the translation from each scan to the fifth after it. In the simulated
worlds it is against the exact poses, as slips are. Real poses are too coarse for that, so there both
are against GICP on a VoxelGrid of half the leaf. The [pipelines](tools.md#pcl_rms_odometry) are at their
defaults: GICP maps the sample, and the other two map the whole scan, which bounds what they can gain.

)" + leftOut(study) +
         "[" + csv + "](" + csv + R"() has every run's figures. Its `setting` is one of these:

| setting | means |
| --- | --- |
| a number | that many points |
| `all` | all of VoxelGrid's voxels |
| `auto` | 1,500 points at the automatic leaf, which the map's voxel follows |
| `finer` | the same at half the leaf: the reference for real data |
| `neighbours` | GICP estimates covariances from the 1,500 sampled points |
| `paper` | the map is from the sample. Normal-space and covariance sampling use 1° and 10 % in `icp` outdoors, as the paper does on KITTI 00, and elsewhere 0.2° and 50 % |
| `pairs` | 16 [pairs of scans](tools.md#pcl_rms_pairwise) a run, from 300 points, against the exact pose |
)";
}

}  // namespace pcl_rms::tools
