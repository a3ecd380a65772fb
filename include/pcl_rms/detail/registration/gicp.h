#pragma once
// GICP's cost over all points, and the iterations that each class makes on it.

#include <pcl_rms/detail/point_tree.h>
#include <pcl_rms/detail/registration/outcome.h>

namespace pcl_rms {
namespace detail {

struct GicpClouds {
  TreePtr source, target;
  CloudView target_points;  ///< As they are now; the tree only finds them.
  Matrices source_covariances, target_covariances;
  double reach;
  bool matches_at_reach;
  int threads;
};

/// Where a step's turn and shift apply.
enum class StepFrame { Source, Target };

class PCL_RMS_EXPORT GicpCost {
 public:
  explicit GicpCost(const GicpClouds& clouds);
  ~GicpCost();

  /// Matches the points anew.
  NormalEquations linearize(const Pose16& pose, StepFrame frame);
  /// Under the last matches and weights. It takes no pass over the points.
  double at(const Pose16& pose) const;

 private:
  struct State;
  std::unique_ptr<State> state_;
};

struct GicpLimits {
  int most_iterations;
  double shift_epsilon, turn_epsilon;
};

/// How PCL's GICP finds the minimum under one set of matches.
struct InnerSolver {
  bool is_bfgs;
  int most_iterations;
  double shift_tolerance, turn_tolerance;  ///< Of the gradient.
  std::size_t fewest_matches;
  bool has_float_asin;  ///< Which one it calls depends on whether the program included <math.h>.
};

/// `weights` gets a 3 x 3 Mahalanobis matrix for each source point that was ever matched.
PCL_RMS_EXPORT Outcome runPclGicp(const GicpClouds& clouds, const GicpLimits& limits,
                                  const InnerSolver& solver, const Pose16& guess, double* weights);
/// `last` gets the sums of the last iteration, with the cost after its step.
PCL_RMS_EXPORT Outcome runSmallGicp(const GicpClouds& clouds, const GicpLimits& limits,
                                    const Pose16& guess, NormalEquations& last);

/// A fork can be edited under the same name. So a class that is not PCL's first makes one iteration
/// on these two small clouds, from the identity.
struct Rehearsal {
  std::vector<std::array<float, 4>> source, target;
  int neighbours;
  double reach;
};

/// It has no points if the tree has too few.
PCL_RMS_EXPORT Rehearsal rehearsalOn(const PointTree& source, int neighbours, double reach);
/// Whether they are findCovariances' own, for the rehearsal's source.
PCL_RMS_EXPORT bool areOurCovariances(const Rehearsal& rehearsal, double across, Matrices theirs);
/// Whether the base's Hessian and pose are those of GICP's cost, under its own covariances.
PCL_RMS_EXPORT bool isGicpsStep(const Rehearsal& rehearsal, Matrices of_source, Matrices of_target,
                                const double* hessian, const Pose16& pose);

}  // namespace detail
}  // namespace pcl_rms
