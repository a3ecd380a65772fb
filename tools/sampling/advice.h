#pragma once

#include <optional>
#include <string>
#include <vector>

#include "sampling/method.h"

namespace pcl_rms::tools {

/// A warning, with a better leaf, if that of the run plainly does not fit the scan.
std::optional<std::string> adviseOnLeaf(const Scan& scan, const Method& run,
                                        const MethodSpec& method);

/// A hint if missing returns that are stored as zeros were taken for a point.
std::optional<std::string> adviseOnNoReturns(const Scan& scan, const std::vector<int>& voxelized);

}  // namespace pcl_rms::tools
