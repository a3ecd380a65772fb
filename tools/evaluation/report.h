#pragma once
// Runs side by side, each against the reference poses.

#include <string>
#include <vector>

#include "cli/table.h"
#include "evaluation/reference.h"

namespace pcl_rms::tools {

/// The paper's table: a row for each measure, a column for each run. A measure that the
/// reference cannot support is a dash. So are the reference run's errors, unless `scores_all`.
std::vector<Row> measureTable(const std::vector<Run>& runs, const Reference& reference,
                              bool scores_all = false);

/// One sentence on what each other run gains and loses against that of kVoxelGrid. Runs that
/// lost track have no part in it. Empty if that leaves no pair, or no reference.
std::string verdictAgainstVoxelGrid(const std::vector<Run>& runs, const Reference& reference);
/// One sentence on how each run keeps up. Empty unless they ran in real time.
std::string verdictOnRealTime(const std::vector<Run>& runs, const Reference& reference);

/// Writes summary.csv, frames.csv, trajectories.svg and along_run.svg.
void writeReport(const Path& folder, const Sequence& sequence, const std::vector<Run>& runs,
                 const Reference& reference);

}  // namespace pcl_rms::tools
