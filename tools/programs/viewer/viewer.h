#pragma once

#include <vector>

#include "sampling/method.h"
#include "sequence/sequence.h"

namespace pcl_rms::tools {

/// Shows the methods side by side on each scan in turn, until the window is closed. With a
/// screenshot path, saves the first view as PNG instead. Throws if there is no display.
void showViewer(const Sequence& sequence, const std::vector<MethodSpec>& methods,
                const Path& screenshot);

}  // namespace pcl_rms::tools
