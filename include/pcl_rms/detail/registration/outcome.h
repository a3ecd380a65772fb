#pragma once

#include <array>
#include <cstddef>

namespace pcl_rms {
namespace detail {

/// A 4 x 4 matrix by columns.
using Pose16 = std::array<double, 16>;

/// Of half a sum of squares, by a turn and then a shift.
struct NormalEquations {
  double cost;
  std::size_t matches;
  std::array<double, 36> hessian;
  std::array<double, 6> gradient;
};

/// What a run leaves in a pcl::Registration.
struct Outcome {
  Pose16 pose, step, previous_step;
  int iterations;
  bool converged;
};

}  // namespace detail
}  // namespace pcl_rms
