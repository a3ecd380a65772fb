#pragma once

#include <string>
#include <vector>

#include "evaluation/reference.h"

namespace pcl_rms::tools {

/// One sentence on what each other run gains and loses against that of kVoxelGrid. Runs that
/// lost track have no part in it. Empty if that leaves no pair, or no reference.
std::string verdictAgainstVoxelGrid(const std::vector<Run>& runs, const Reference& reference);

}  // namespace pcl_rms::tools
