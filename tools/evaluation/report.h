#pragma once
// Runs side by side, each against the reference poses.

#include <string>
#include <vector>

#include "cli/plot.h"
#include "cli/table.h"
#include "evaluation/reference.h"

namespace pcl_rms::tools {

/// The paper's table: a row for each measure, a column for each run. A measure that the
/// reference cannot support is a dash.
std::vector<Row> measureTable(const std::vector<Run>& runs, const Reference& reference);

/// The x and y of the poses.
Series fromAbove(const std::string& name, Style style, const Poses& poses);

/// Writes summary.csv, frames.csv, trajectories.svg and along_run.svg.
void writeReport(const Path& folder, const Sequence& sequence, const std::vector<Run>& runs,
                 const Reference& reference);

}  // namespace pcl_rms::tools
