#pragma once
// Newton's method on the cost of GICP or of NDT, over all points, from a pose near its minimum.

#include <pcl_rms/detail/point_tree.h>

#include <array>
#include <vector>

namespace pcl_rms {
namespace detail {

struct GicpProblem {
  const PointTree& target;
  CloudView target_points;  ///< As they are now; the tree only finds them.
  Matrices source_covariances, target_covariances;
  double reach;
  double* weights;  ///< Null, or gets a 3 x 3 Mahalanobis matrix for each matched source point.
};

struct NdtCell {
  std::array<float, 3> mean;
  std::array<float, 6> inverse_covariance;  ///< Its upper half, by rows.
};

struct NdtProblem {
  const PointTree& means;
  const std::vector<NdtCell>& cells;
  double resolution;
  double sharpness;  ///< Magnusson's d2.
  double longest_step;
};

/// Matrices lie by columns. The sums are those before the last step, by a shift and then a turn
/// about the target's origin.
struct Refinement {
  bool converged;
  std::array<double, 16> pose;
  std::array<double, 36> hessian;
  std::array<double, 6> gradient;
  double
      cost;  ///< Half the squared Mahalanobis distances; for NDT, minus the sum of the Gaussians.
  std::size_t matches;
};

PCL_RMS_EXPORT Refinement refine(const PointTree& source, const GicpProblem& problem,
                                 const double* pose, int most_steps);
PCL_RMS_EXPORT Refinement refine(const PointTree& source, const NdtProblem& problem,
                                 const double* pose, int most_steps);

/// Whether both have converged, on poses that the scans' noise does not tell apart.
PCL_RMS_EXPORT bool agree(const Refinement& a, const Refinement& b);

}  // namespace detail
}  // namespace pcl_rms
