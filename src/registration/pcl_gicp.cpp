// The iterations of pcl::GeneralizedIterativeClosestPoint, with its own stops. Where the data
// holds a direction weakly, those and not the cost's minimum decide the pose.

#include <Eigen/Eigenvalues>
#include <cassert>
// bfgs.h takes those, and PCL's macros, for granted.
#include <pcl/pcl_macros.h>
#include <pcl/registration/bfgs.h>

#include "registration/gicp_cost.h"
#include "registration/gicp_pairs.h"

namespace pcl_rms::detail {
namespace {

/// The mean squared Mahalanobis distance, by the motion after the guess.
struct MeanCost : BFGSDummyFunctor<double, 6> {
  MeanCost(const Expansion& expansion, const GicpPairs& matched, const Eigen::Matrix4d& inner,
           const InnerSolver& settings)
      : cost(expansion), pairs(matched), guess(inner), solver(settings) {}

  double operator()(const Vector6d& x) override {
    return scale * pairs.costAt(EulerPose{x, true}.matrix());
  }
  void df(const Vector6d& x, Vector6d& gradient) override {
    cost.derive(EulerPose{x, true}, guess, gradient, nullptr);
    gradient *= scale;
  }
  void fdf(const Vector6d& x, double& value, Vector6d& gradient) override {
    value = (*this)(x);
    df(x, gradient);
  }
  bool isFlat(const Vector6d& gradient) const {
    return gradient.head<3>().norm() < solver.shift_tolerance &&
           gradient.tail<3>().norm() < solver.turn_tolerance;
  }

  const Expansion& cost;
  const GicpPairs& pairs;
  const Eigen::Matrix4d& guess;
  const InnerSolver& solver;
  double scale = 2 / static_cast<double>(cost.matches());
};

void minimizeByBfgs(MeanCost& mean, Vector6d& x) {
  BFGS<MeanCost> bfgs(mean);
  bfgs.parameters.sigma = bfgs.parameters.rho = 0.01;
  bfgs.parameters.tau1 = 9;
  bfgs.parameters.tau2 = 0.05;
  bfgs.parameters.tau3 = 0.5;
  bfgs.parameters.order = 3;
  bfgs.minimizeInit(x);
  for (int steps = 1;; ++steps) {
    if (bfgs.minimizeOneStep(x) != BFGSSpace::Success || mean.isFlat(bfgs.gradient) ||
        steps >= mean.solver.most_iterations) {
      return;
    }
  }
}

/// A direction that curves downward counts as the stiffest. A step is halved until it gains.
void minimizeByNewton(MeanCost& mean, Vector6d& x) {
  constexpr int kMostHalvings = 9;
  double value = mean(x);
  for (int steps = 0; steps == 0 || steps < mean.solver.most_iterations; ++steps) {
    Vector6d gradient;
    Matrix6d hessian;
    mean.cost.derive(EulerPose{x, true}, mean.guess, gradient, &hessian);
    if (steps > 0 && mean.isFlat(mean.scale * gradient)) {
      return;
    }
    const Eigen::SelfAdjointEigenSolver<Matrix6d> axes(hessian);
    const Vector6d curvatures =
        (axes.eigenvalues().array() < 0).select(axes.eigenvalues()[5], axes.eigenvalues());
    Vector6d step = -axes.eigenvectors() *
                    (axes.eigenvectors().transpose() * gradient).cwiseQuotient(curvatures);
    for (int halvings = 0; !(mean(x + step) < value); ++halvings, step /= 2) {
      if (halvings == kMostHalvings) {
        return;
      }
    }
    x += step;
    value = mean(x);
  }
}

EulerPose anglesOf(const Eigen::Matrix4f& m) {
  return {(Vector6d() << m(0, 3), m(1, 3), m(2, 3), std::atan2(m(2, 1), m(2, 2)),
           std::asin(std::clamp<double>(-m(2, 0), -1, 1)), std::atan2(m(1, 0), m(0, 0)))
              .finished(),
          true};
}

}  // namespace

Outcome runPclGicp(const GicpClouds& clouds, const GicpLimits& limits, const InnerSolver& solver,
                   const Pose16& guess, double* weights) {
  const Eigen::Matrix4d inner = matrixOf(guess);
  GicpMatcher matcher(clouds);
  GicpPairs pairs(*clouds.source, inner.cast<float>(), clouds.threads);
  Eigen::Matrix4f motion = Eigen::Matrix4f::Identity();
  int iterations = 0;
  bool converged = false;
  while (!converged) {
    const Expansion cost = matcher.costNear(motion.cast<double>() * inner, pairs.data());
    if (cost.matches() < solver.fewest_matches) {
      break;
    }
    MeanCost mean(cost, pairs, inner, solver);
    EulerPose next = anglesOf(motion);
    (solver.is_bfgs ? minimizeByBfgs : minimizeByNewton)(mean, next.values);
    const Eigen::Matrix4f change = (next.matrix() - motion).cwiseAbs();
    motion = next.matrix();
    const double turn = change.topLeftCorner<3, 3>().maxCoeff() / limits.turn_epsilon;
    const double shift = change.col(3).maxCoeff() / limits.shift_epsilon;
    converged = ++iterations >= limits.most_iterations || !(turn >= 1 || shift >= 1);
  }
  pairs.writeWeights(weights);
  return {arrayOf(motion.cast<double>() * inner), arrayOf(motion), arrayOf(motion), iterations,
          converged};
}

}  // namespace pcl_rms::detail
