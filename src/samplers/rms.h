#pragma once

#include "neighbours/flow.h"
#include "picking/picker.h"

namespace pcl_rms::detail {

struct RmsSteps {
  FlowFinder flow_finder;
  Picker picker;
};

}  // namespace pcl_rms::detail
