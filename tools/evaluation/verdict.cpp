#include <algorithm>

#include "cli/text.h"
#include "evaluation/report.h"

namespace pcl_rms::tools {

std::string verdictAgainstVoxelGrid(const std::vector<Run>& runs, const Reference& reference) {
  const auto grid = std::find_if(runs.begin(), runs.end(),
                                 [](const Run& run) { return run.label == kVoxelGrid; });
  if (grid == runs.end() || grid->lostAt() || reference.is_lost) {
    return "";
  }
  const Measures before(*grid, reference.poses);
  const auto millimetres = [](const Measures& m) {
    return significant(1000 * m.aligned_ape.rmse, 2) + " mm";
  };
  std::vector<std::string> clauses;
  for (const Run& run : runs) {
    if (run.label != kVoxelGrid && run.label != kUnsampled && !run.is_reference && !run.lostAt()) {
      const Measures after(run, reference.poses);
      const double speed = before.total_ms.mean / after.total_ms.mean;
      clauses.push_back((run.label == kVoxelGridEqual
                             ? "a VoxelGrid grown to " + fixed(after.points.mean, 0) + " points"
                             : run.label) +
                        " is " +
                        (speed >= 1 ? significant(speed, 2) + " times as fast"
                                    : significant(1 / speed, 2) + " times as slow") +
                        " and " + millimetres(after) + " off");
    }
  }
  if (clauses.empty()) {
    return "";
  }
  const std::string leaf =
      grid->method.hasAutomaticLeaf() ? "the automatic leaf" : toText(grid->method.leaf()) + " m";
  return "With your VoxelGrid at " + leaf + ", this odometry takes " +
         significant(before.total_ms.mean, 2) + " ms a scan and is " + millimetres(before) +
         " off the " + reference.name() + " (aligned APE); " + join(clauses, "; ") + ".";
}

std::string verdictOnRealTime(const std::vector<Run>& runs, const Reference& reference) {
  std::vector<std::string> clauses;
  for (const Run& run : runs) {
    if (const Measures m(run, reference.poses); run.slowness > 0) {
      clauses.push_back(run.label + " drops " + significant(m.dropped_percent, 2) +
                        " % of the scans and has a latency of " +
                        significant(m.latency_ms.mean, 2) + " ms" +
                        (run.lostAt() ? ", and loses track" : ""));
    }
  }
  return clauses.empty() ? ""
                         : "On a computer " + toText(runs[0].slowness) + " times as slow, " +
                               join(clauses, "; ") + ".";
}

}  // namespace pcl_rms::tools
