#pragma once
// Judging a pose by a few hundred of the source's points, and seeking a better one.

#include <pcl_rms/detail/core.h>
#include <pcl_rms/detail/point_tree.h>
#include <pcl_rms/detail/registration/outcome.h>

#include <vector>

namespace pcl_rms {
namespace detail {

/// The leaf is the only unit of length.
struct FitProblem {
  std::vector<Probe> probes;
  double leaf;
  TreePtr target;
};

/// Voxelizes the job's cloud and fits planes at some of its points. It has no target yet.
PCL_RMS_EXPORT FitProblem probesOf(const Job& job);

/// Whether most of what constrains each direction lies on the target.
PCL_RMS_EXPORT bool fitsWell(const FitProblem& problem, const Pose16& pose);

/// Whether a pose fits well, and better than a rival where both have the target around them. A pose
/// that only adds overlap, as in a scene that repeats, does not.
PCL_RMS_EXPORT bool provesBetter(const FitProblem& problem, const Pose16& pose,
                                 const Pose16& rival);

/// Whether it fits poorly even where the clouds overlap.
PCL_RMS_EXPORT bool fitsPoorly(const FitProblem& problem, const Pose16& pose);

/// Seeks a pose that proves better than the one that was reached from a guess.
PCL_RMS_EXPORT bool findBetterPose(const FitProblem& problem, const Pose16& guess,
                                   const Pose16& reached, Pose16& better);

}  // namespace detail
}  // namespace pcl_rms
