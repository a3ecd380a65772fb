#pragma once

#include <optional>

#include "cli/command.h"
#include "formats/positions.h"
#include "sequence/sequence.h"

namespace pcl_rms::tools {

/// The origin of --coordinates float: that of --origin, or else a round place near the first scan
/// that has points, if it lies too far out for floats. Nothing if the coordinates are to be kept.
std::optional<Eigen::Vector3d> floatOrigin(const Arguments& arguments, const Sequence& sequence);

/// With an origin, makes x, y and z floats about it, named in lower case. Without one, notes if
/// PCL's point types could not read them from this file.
void fitCoordinates(Scan& scan, const std::optional<Eigen::Vector3d>& origin, const Path& file,
                    Notes& notes);

}  // namespace pcl_rms::tools
