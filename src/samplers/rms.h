#pragma once

#include "steps/flow.h"
#include "steps/picker.h"

namespace pcl_rms::detail {

struct RmsSteps {
  FlowFinder flow_finder;
  Picker picker;
};

}  // namespace pcl_rms::detail
