// The iterations of pcl::GeneralizedIterativeClosestPoint, with its own stops. Where the data
// holds a direction weakly, those and not the cost's minimum decide the pose.

#include <Eigen/Eigenvalues>
#include <cassert>
#include <optional>
// bfgs.h takes those, and PCL's macros, for granted.
#include <pcl/pcl_macros.h>
#include <pcl/registration/bfgs.h>

#include "registration/gicp_pairs.h"

namespace pcl_rms::detail {
namespace {

bool isFlat(const Vector6d& gradient, const InnerSolver& solver) {
  return gradient.head<3>().norm() < solver.shift_tolerance &&
         gradient.tail<3>().norm() < solver.turn_tolerance;
}

/// The mean squared Mahalanobis distance, by the motion after the guess. PCL's line search stalls
/// by the rounding of the moved points, and a change in the tenth digit of a sum moves its pose by
/// centimetres. So this has PCL's roundings, where a smooth form would need no pass over the
/// points.
struct MeanCost : BFGSDummyFunctor<double, 6> {
  MeanCost(const GicpPairs& matched, std::size_t count)
      : pairs(matched), half_count(static_cast<double>(count) / 2) {}

  double operator()(const Vector6d& x) override { return costAt(x).value / half_count; }
  void df(const Vector6d& x, Vector6d& gradient) override {
    const Eigen::Matrix<double, 3, 4> by_entries = costAt(x).gradient / half_count;
    for (int i = 0; i < 6; ++i) {
      gradient[i] = EulerPose{x, true}.derivative(i).topRows<3>().cwiseProduct(by_entries).sum();
    }
  }
  void fdf(const Vector6d& x, double& value, Vector6d& gradient) override {
    value = (*this)(x);
    df(x, gradient);
  }

  /// The solver asks for one place several times.
  const GicpPairs::Cost& costAt(const Vector6d& x) {
    const Eigen::Matrix4f motion = EulerPose{x, true}.matrix();
    if (motion != last_motion) {
      last = pairs.costAt(motion);
      last_motion = motion;
    }
    return last;
  }

  const GicpPairs& pairs;
  double half_count;
  Eigen::Matrix4f last_motion = Eigen::Matrix4f::Zero();
  GicpPairs::Cost last{};
};

void minimizeByBfgs(MeanCost mean, const InnerSolver& solver, Vector6d& x) {
  BFGS<MeanCost> bfgs(mean);
  bfgs.parameters.sigma = bfgs.parameters.rho = 0.01;
  bfgs.parameters.tau1 = 9;
  bfgs.parameters.tau2 = 0.05;
  bfgs.parameters.tau3 = 0.5;
  bfgs.parameters.order = 3;
  bfgs.minimizeInit(x);
  for (int steps = 1;; ++steps) {
    if (bfgs.minimizeOneStep(x) != BFGSSpace::Success || isFlat(bfgs.gradient, solver) ||
        steps >= solver.most_iterations) {
      return;
    }
  }
}

/// A direction that curves downward counts as the stiffest. A step is halved until it gains.
void minimizeByNewton(const Expansion& cost, const Eigen::Matrix4d& guess,
                      const InnerSolver& solver, Vector6d& x) {
  constexpr int kMostHalvings = 9;
  const auto cost_at = [&](const Vector6d& values) {
    return cost.costAt(EulerPose{values, true}.matrix().cast<double>() * guess);
  };
  for (int steps = 0; steps == 0 || steps < solver.most_iterations; ++steps) {
    Vector6d gradient;
    Matrix6d hessian;
    cost.derive(EulerPose{x, true}, guess, gradient, &hessian);
    if (steps > 0 && isFlat(2 * gradient / static_cast<double>(cost.matches()), solver)) {
      return;
    }
    const Eigen::SelfAdjointEigenSolver<Matrix6d> axes(hessian);
    const Vector6d curvatures =
        (axes.eigenvalues().array() < 0).select(axes.eigenvalues()[5], axes.eigenvalues());
    Vector6d step = -axes.eigenvectors() *
                    (axes.eigenvectors().transpose() * gradient).cwiseQuotient(curvatures);
    for (int halvings = 0; !(cost_at(x + step) < cost_at(x)); ++halvings, step /= 2) {
      if (halvings == kMostHalvings) {
        return;
      }
    }
    x += step;
  }
}

Vector6d anglesOf(const Eigen::Matrix4f& m, bool has_float_asin) {
  const float sine = std::clamp(-m(2, 0), -1.0F, 1.0F);
  return (Vector6d() << m(0, 3), m(1, 3), m(2, 3), std::atan2(m(2, 1), m(2, 2)),
          has_float_asin ? std::asin(sine) : std::asin(double{sine}), std::atan2(m(1, 0), m(0, 0)))
      .finished();
}

}  // namespace

Outcome runPclGicp(const GicpClouds& clouds, const GicpLimits& limits, const InnerSolver& solver,
                   const Pose16& guess, double* weights) {
  const Eigen::Matrix4f first = matrixOf(guess).cast<float>();
  GicpPairs pairs(clouds, first);
  Eigen::Matrix4f motion = Eigen::Matrix4f::Identity();
  int iterations = 0;
  bool converged = false;
  while (!converged) {
    const std::optional<Expansion> cost =
        solver.is_bfgs ? std::nullopt : std::optional(pairs.matchAndExpand(motion));
    const std::size_t matches = cost ? cost->matches() : pairs.match(motion);
    if (matches < solver.fewest_matches) {
      break;
    }
    EulerPose next{anglesOf(motion, solver.has_float_asin), true};
    cost ? minimizeByNewton(*cost, first.cast<double>(), solver, next.values)
         : minimizeByBfgs({pairs, matches}, solver, next.values);
    const Eigen::Matrix4f change = (next.matrix() - motion).cwiseAbs();
    motion = next.matrix();
    const double turn = change.topLeftCorner<3, 3>().maxCoeff() / limits.turn_epsilon;
    const double shift = change.col(3).maxCoeff() / limits.shift_epsilon;
    converged = ++iterations >= limits.most_iterations || !(turn >= 1 || shift >= 1);
  }
  pairs.writeWeights(weights);
  return {arrayOf((motion * first).eval()), arrayOf(motion), arrayOf(motion), iterations,
          converged};
}

}  // namespace pcl_rms::detail
