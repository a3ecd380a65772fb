#pragma once
// The parts of the coarse stage, for a caller that has starts of its own. There must be probes.

#include <pcl_rms/detail/registration/coarse_stage.h>

namespace pcl_rms {
namespace detail {

/// Where the descent ends from a pose that is about a leaf off, or else several.
PCL_RMS_EXPORT Pose16 descendFrom(const FitProblem& problem, Pose16 pose, bool is_near);

/// How many probes lie on the target under only the first pose, and under only the second.
PCL_RMS_EXPORT std::array<int, 2> votesFor(const FitProblem& problem, const Pose16& first,
                                           const Pose16& second);

/// The share of the probes that lie on the target.
PCL_RMS_EXPORT double shareOnTarget(const FitProblem& problem, const Pose16& pose);

}  // namespace detail
}  // namespace pcl_rms
