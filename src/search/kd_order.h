#pragma once

#include "kernels/point.h"

namespace pcl_rms::detail {

/// Orders finite points so that each aligned stretch of 4, 8, 16, ... of them is a cell of a k-d
/// tree, cut across its longest side.
void sortIntoKdOrder(Buffer<Point>& points);

}  // namespace pcl_rms::detail
