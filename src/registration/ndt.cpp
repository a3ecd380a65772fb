// Newton's method on NDT's score, with More and Thuente's line search, by the rules of PCL and of
// ndt_omp. Their stops are loose, so the pose depends on the way to it.

#include <Eigen/Eigenvalues>

#include "registration/ndt_cells.h"

namespace pcl_rms::detail {
namespace {

/// Minus the score, and its derivatives.
struct Evaluation {
  Eigen::Matrix4d pose;
  double cost;
  Vector6d gradient;
  Matrix6d hessian;
};

class Solver {
 public:
  Solver(const PointTree& source, const NdtCells& cells, const NdtSettings& settings)
      : source_(source), cells_(cells), settings_(settings) {}

  Evaluation evaluate(const Vector6d& x, const Eigen::Matrix4d& pose) const {
    const Expansion cost = cells_.costNear(source_, settings_, pose);
    const EulerPose angles{x, false};
    Evaluation result{pose, -settings_.d1 * cost.costAt(pose.cast<float>().cast<double>()), {}, {}};
    cost.derive(angles, Eigen::Matrix4d::Identity(), result.gradient, &result.hessian);
    result.gradient *= -settings_.d1;
    result.hessian *= -settings_.d1;
    return result;
  }

  /// Moves `here` downhill along a unit direction, and returns by how far.
  double searchLine(const Vector6d& x, const Vector6d& direction, double length,
                    Evaluation& here) const {
    constexpr int kMostTrials = 10;
    constexpr double kLeastGain = 1e-4;
    constexpr double kMostRise = 0.9;
    const double start = here.cost;
    const double slope = here.gradient.dot(direction);
    const double shortest = settings_.epsilon / 2;
    // Until the interval is closed, a value counts from a line that falls by the least gain.
    bool is_open = true;
    const double first_slope = slope - kLeastGain * slope;
    LineSearch line{0, 0, first_slope, 0, 0, first_slope, 0, 0, 0};
    bool is_over = settings_.searches_line ? settings_.longest_step < shortest
                                           : settings_.longest_step > shortest;
    for (int trials = 0;; ++trials) {
      const double step = std::max(std::min(length, settings_.longest_step), shortest);
      const Vector6d moved = x + step * direction;
      here = evaluate(moved, EulerPose{moved, false}.matrix().cast<double>());
      const double slope_here = here.gradient.dot(direction);
      const double excess = here.cost - start - kLeastGain * slope * step;
      const double excess_slope = slope_here - kLeastGain * slope;
      if (trials > 0 && is_open && excess <= 0 && excess_slope >= 0) {
        is_open = false;
        for (const std::size_t end : {0, 3}) {
          line[end + 1] += start - kLeastGain * slope * line[end];
          line[end + 2] += kLeastGain * slope;
        }
      }
      line[6] = step;
      line[7] = is_open ? excess : here.cost;
      line[8] = is_open ? excess_slope : slope_here;
      is_over = trials > 0 ? settings_.narrow(line) : is_over;
      if (is_over || trials == kMostTrials || (excess <= 0 && slope_here <= -kMostRise * slope)) {
        return step;
      }
      length = settings_.choose_trial(line);
    }
  }

  /// After this many steps, the last of this length.
  bool stops(int iterations, double length, const Eigen::Matrix4f& step) const {
    if (settings_.is_ndt_omp) {
      return iterations - 1 > settings_.most_iterations ||
             (iterations > 1 && std::abs(length) < settings_.epsilon);
    }
    const bool limits_shift = settings_.epsilon > 0;
    const bool limits_turn = settings_.turn_epsilon > 0;
    return iterations >= settings_.most_iterations ||
           ((limits_shift || limits_turn) &&
            (!limits_shift || step.col(3).head<3>().squaredNorm() <= settings_.epsilon) &&
            (!limits_turn ||
             0.5 * (step.topLeftCorner<3, 3>().trace() - 1) >= settings_.turn_epsilon));
  }

 private:
  const PointTree& source_;
  const NdtCells& cells_;
  const NdtSettings& settings_;
};

/// It has no part along a direction whose curvature is lost in rounding.
Vector6d newtonStep(const Evaluation& here) {
  const Eigen::SelfAdjointEigenSolver<Matrix6d> axes(here.hessian);
  const Eigen::Array<double, 6, 1> curvatures = axes.eigenvalues();
  const double least = 6 * std::numeric_limits<double>::epsilon() * curvatures.abs().maxCoeff();
  const Eigen::Array<double, 6, 1> slopes = axes.eigenvectors().transpose() * here.gradient;
  return -axes.eigenvectors() * (curvatures.abs() > least).select(slopes / curvatures, 0).matrix();
}

Vector6d valuesOf(const Pose16& pose) {
  const Eigen::Affine3f motion(matrixOf(pose).cast<float>());
#if EIGEN_VERSION_AT_LEAST(5, 0, 0)
  const Eigen::Vector3f angles = motion.rotation().canonicalEulerAngles(0, 1, 2);
#else
  const Eigen::Vector3f angles = motion.rotation().eulerAngles(0, 1, 2);
#endif
  return (Vector6d() << motion.translation().cast<double>(), angles.cast<double>()).finished();
}

}  // namespace

NdtOutcome runNdt(const PointTree& source, const NdtCells& cells, const NdtSettings& settings,
                  const Pose16& guess) {
  const Solver solver(source, cells, settings);
  const Pose16 none = arrayOf(Eigen::Matrix4d::Identity());
  NdtOutcome outcome{{guess, none, none, 0, false}, 0};
  Vector6d x = valuesOf(guess);
  Evaluation here = solver.evaluate(x, matrixOf(guess));
  while (!outcome.converged && here.hessian.allFinite()) {
    outcome.previous_step = outcome.step;
    const Vector6d newton = newtonStep(here);
    if (!(newton.norm() > 0)) {
      outcome.converged = newton.norm() == 0;
      break;
    }
    const double slope = here.gradient.dot(newton);
    const Vector6d direction = (slope > 0 ? -newton : newton).normalized();
    const double length = slope == 0 ? 0 : solver.searchLine(x, direction, newton.norm(), here);
    const Eigen::Matrix4f step = EulerPose{length * direction, false}.matrix();
    x += length * direction;
    outcome.step = arrayOf(step);
    outcome.converged = solver.stops(++outcome.iterations, length, step);
  }
  outcome.pose = arrayOf(here.pose);
  outcome.score = -here.cost;
  return outcome;
}

double mismatchOf(const NdtOutcome& theirs, const NdtOutcome& ours) {
  const double mismatch = std::abs(theirs.score / ours.score - 1) / kSameSums;
  return mismatch < 1 && isSameStep(matrixOf(theirs.step), matrixOf(ours.step)) ? mismatch : 1;
}

}  // namespace pcl_rms::detail
