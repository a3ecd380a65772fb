// The iterations of small_gicp's RegistrationPCL: Levenberg and Marquardt's, with its damping.

#include <Eigen/Cholesky>

#include "registration/gicp_cost.h"

namespace pcl_rms::detail {

Outcome runSmallGicp(const GicpClouds& clouds, const GicpLimits& limits, const Pose16& guess,
                     NormalEquations& last) {
  constexpr int kMostTries = 10;
  GicpCost cost(clouds);
  const Pose16 none = arrayOf(Eigen::Matrix4d::Identity());
  Outcome outcome{guess, none, none, 0, false};
  double damping = 1e-3;
  bool gains = true;
  for (int i = 0; i < limits.most_iterations && gains && !outcome.converged; ++i) {
    outcome.iterations = i;
    last = cost.linearize(outcome.pose, StepFrame::Source);
    gains = false;
    for (int tries = 0; tries < kMostTries && !gains; ++tries) {
      const Vector6d step = (Matrix6d(last.hessian.data()) + damping * Matrix6d::Identity())
                                .ldlt()
                                .solve(-Vector6d(last.gradient.data()));
      const Pose16 next = arrayOf(matrixOf(outcome.pose) * motionOf(step));
      gains = cost.at(next) <= last.cost;
      damping = gains ? damping / 10 : damping * 10;
      if (gains) {
        last.cost = cost.at(next);
        outcome.pose = next;
        outcome.converged = step.head<3>().norm() <= limits.turn_epsilon &&
                            step.tail<3>().norm() <= limits.shift_epsilon;
      }
    }
  }
  return outcome;
}

}  // namespace pcl_rms::detail
