#pragma once
// The compiled side of pcl_rms::BalancedSampling.

#include <pcl_rms/detail/core.h>

namespace pcl_rms {
namespace detail {

PCL_RMS_EXPORT void sampleBalanced(const Job& job, int count);

}  // namespace detail
}  // namespace pcl_rms
