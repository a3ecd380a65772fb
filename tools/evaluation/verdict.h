#pragma once

#include <string>
#include <vector>

#include "evaluation/reference.h"

namespace pcl_rms::tools {

/// One sentence on what each other run gains and loses against that of kVoxelGrid. Empty if there
/// is no such pair.
std::string verdictAgainstVoxelGrid(const std::vector<Run>& runs, const Reference& reference);

}  // namespace pcl_rms::tools
