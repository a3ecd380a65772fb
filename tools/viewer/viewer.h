#pragma once

#include <vector>

#include "io/file.h"
#include "sampling/method.h"

namespace pcl_rms::tools {

/// Shows the methods side by side on each file in turn, until the window is closed. With a
/// screenshot path, saves the first view as PNG instead. Throws if there is no display.
void showViewer(const std::vector<Path>& files, const std::vector<MethodSpec>& methods,
                const Path& screenshot);

}  // namespace pcl_rms::tools
