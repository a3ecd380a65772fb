#pragma once
// The compiled side of pcl_rms::BalancedSampling.

#include <pcl_rms/detail/core.h>

#include <array>

namespace pcl_rms {
namespace detail {

struct Constraints {
  std::array<double, 36> information{};
  std::array<double, 6> weakest_direction{};
  double weakest_strength = 0;
};

PCL_RMS_EXPORT void sampleBalanced(const Job& job, int count);
/// Of the last run.
PCL_RMS_EXPORT Constraints balancedConstraints(const Workspace& workspace);

}  // namespace detail
}  // namespace pcl_rms
