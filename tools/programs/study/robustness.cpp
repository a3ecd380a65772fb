// Whether the samplers keep the pose where VoxelGrid does.

#include <algorithm>

#include "cli/text.h"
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

}  // namespace

std::string poseSection(const Study& study) {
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
         formatTable(rows) + "\n" + drive;
}

}  // namespace pcl_rms::tools
