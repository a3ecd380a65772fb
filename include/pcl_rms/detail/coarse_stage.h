#pragma once
// Judging a pose by a few hundred of the source's points, and seeking a better one.

#include <pcl_rms/detail/core.h>

#include <array>
#include <functional>
#include <vector>

namespace pcl_rms {
namespace detail {

/// Replaces a probe's finite position by the target's nearest point, and says whether there is one.
using FindNearest = std::function<bool(const Probe&, std::array<double, 3>&)>;

/// Poses are 4 x 4 matrices by columns. The leaf is the only unit of length.
struct FitProblem {
  std::vector<Probe> probes;
  double leaf;
  FindNearest find_nearest;
};

/// Whether most of what constrains each direction lies on the target.
PCL_RMS_EXPORT bool fitsWell(const FitProblem& problem, const double* pose);

/// Whether a pose lies well away from another, and lays the probes worse on the target's surfaces.
PCL_RMS_EXPORT bool fitsClearlyWorse(const FitProblem& problem, const double* pose,
                                     const double* other);

/// If the pose fits poorly, seeks one that proves better. Returns whether it changed the pose.
PCL_RMS_EXPORT bool improveGuess(const FitProblem& problem, double* pose);

}  // namespace detail
}  // namespace pcl_rms
