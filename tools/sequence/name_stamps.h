#pragma once

#include <vector>

#include "cli/file.h"
#include "formats/scan.h"
#include "formats/stamp.h"

namespace pcl_rms::tools {

/// The time in each file's name; empty unless each has its own. A time is seconds with a fraction,
/// or a whole number of seconds, milli-, micro- or nanoseconds since 1970.
std::vector<Stamp> stampsInNames(const std::vector<Path>& files, Notes& notes);

}  // namespace pcl_rms::tools
