#pragma once

#include <optional>
#include <string>
#include <vector>

#include "sampling/method.h"

namespace pcl_rms::tools {

/// A warning, with a better leaf, if that of the run plainly does not fit the scan.
std::optional<std::string> adviseOnLeaf(const Scan& scan, const Method& run,
                                        const MethodSpec& method);
/// The same from a run of its own. It is added to the notes, unless it is among them.
void adviseOnLeaf(const Scan& scan, const MethodSpec& method, Notes& notes);

/// A hint if missing returns that are stored as zeros were taken for a point.
std::optional<std::string> adviseOnNoReturns(const Scan& scan, const std::vector<int>& voxelized);

}  // namespace pcl_rms::tools
