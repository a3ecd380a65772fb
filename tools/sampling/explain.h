#pragma once
// Showing what a sampler did. `sample` holds ascending input indices.

#include <optional>
#include <string>
#include <vector>

#include "sampling/method.h"

namespace pcl_rms::tools {

/// The voxelized points with x, y, z, flow, bin and selected as floats, as pcl_viewer wants them,
/// and then their other fields.
Scan annotate(const Scan& scan, const RmsAnalysis& analysis, const std::vector<int>& sample,
              const std::optional<Eigen::Vector3d>& origin, Notes& notes);

/// An SVG of the flow histogram before and after, and of RMS's entropy against the count.
std::string plotSampling(const std::string& title, const RmsAnalysis& analysis,
                         const std::vector<int>& sample);

/// What to subtract from a scan's positions so that floats hold them: zero unless they are far.
std::array<double, 3> displayOffset(const Scan& scan, const std::vector<int>& voxelized);

}  // namespace pcl_rms::tools
