#pragma once

#include <pcl_rms/detail/cloud_view.h>

#include "kernels/buckets.h"

namespace pcl_rms::detail {

/// Fills buckets with the cloud's finite points, so that each aligned stretch of 8, 16, 32, ... of
/// them is a cell of a k-d tree. Returns their number.
std::size_t fillInKdOrder(const CloudView& cloud, int threads, Buffer<Bucket>& buckets);

}  // namespace pcl_rms::detail
