#include <pcl_rms/detail/refinement.h>

#include <Eigen/Eigenvalues>
#include <Eigen/Geometry>
#include <algorithm>
#include <array>
#include <cmath>

#include "kernels/kernels.h"
#include "search/point_tree.h"

namespace pcl_rms::detail {
namespace {

using Eigen::Vector3d;
using Vector6d = Eigen::Matrix<double, 6, 1>;
using Matrix6d = Eigen::Matrix<double, 6, 6>;
using Eigen::Affine3d;

/// Of a Hessian with ones on its diagonal. Below it, the sums' rounding decides a step.
constexpr double kLeastCurvature = 1e-5;
/// In the mean cost of a point. A step that gains less is the last: what it leaves is within the
/// noise.
constexpr double kLastGain = 16;
/// It must also be this short. With round covariances, or the wide cells of PCL 1.11's NDT, new
/// matches undo most of each step's gain, and many small steps add up.
constexpr double kLastLength = 3e-4;
/// A few of a float's last bits. A cloud that is registered to its own copy has no other noise.
constexpr double kRoundingLength = 1e-6;
/// The first steps take one bucket in this many, if that leaves some thousand points.
constexpr std::size_t kFirstStride = 5;
constexpr std::size_t kFewestBuckets = 128;

/// By a shift, and then a turn about the pivot.
struct Expansion {
  Vector3d pivot;
  Matrix6d hessian;
  Vector6d gradient;
  double cost, matches;
};

/// add_terms(source, run, sums) is a kernel. It sums in floats, so it gets few buckets at a time.
/// One bucket in `stride` counts.
template <typename AddTerms>
Expansion expand(const PointTree& tree, const Affine3d& pose, const Vector3d& middle,
                 std::size_t stride, const AddTerms& add_terms) {
  const std::size_t batch = 64 * stride;
  MovedSource source{tree.view(), {}, {}};
  Eigen::Matrix<float, 3, 4, Eigen::RowMajor>::Map(source.pose[0].data()) =
      pose.affine().cast<float>();
  Eigen::Vector3f::Map(source.pivot.data()) = (pose * middle).cast<float>();

  Eigen::Matrix<double, 29, 1> totals = decltype(totals)::Zero();
  for (std::size_t first = 0; first < tree.bucketCount(); first += batch) {
    PoseSums sums{};
    for (std::size_t i = first; i < std::min(first + batch, tree.bucketCount()); i += stride) {
      add_terms(source, Run{i, i + 1}, sums);
    }
    totals += Eigen::Matrix<float, kMaxLanes, 29>::Map(sums.terms[0].data())
                  .cast<double>()
                  .colwise()
                  .sum();
  }
  Expansion result{Eigen::Vector3f(source.pivot.data()).cast<double>(), Matrix6d(),
                   totals.segment<6>(PoseSums::kGradient), totals[PoseSums::kCost],
                   totals[PoseSums::kMatches]};
  for (int row = 0, term = 0; row < 6; ++row) {
    for (int column = row; column < 6; ++column, ++term) {
      result.hessian(row, column) = result.hessian(column, row) = totals[term];
    }
  }
  return result;
}

Refinement resultOf(bool converged, const Affine3d& pose, const Expansion& last) {
  Matrix6d about_origin = Matrix6d::Identity();
  about_origin.topRightCorner<3, 3>() = Eigen::Matrix3d::Identity().colwise().cross(last.pivot);
  Refinement result{converged, {}, {}, {}, last.cost, static_cast<std::size_t>(last.matches)};
  Eigen::Matrix4d::Map(result.pose.data()) = pose.matrix();
  Matrix6d::Map(result.hessian.data()) = about_origin.transpose() * last.hessian * about_origin;
  Vector6d::Map(result.gradient.data()) = about_origin.transpose() * last.gradient;
  return result;
}

/// Where the cost is not convex, a step still goes downhill if the curvatures count as positive.
Vector6d newtonStep(const Expansion& here, bool& is_convex) {
  const Vector6d scale = here.hessian.diagonal().cwiseAbs().cwiseSqrt().cwiseInverse();
  const Eigen::SelfAdjointEigenSolver<Matrix6d> solver(scale.asDiagonal() * here.hessian *
                                                       scale.asDiagonal());
  is_convex = solver.eigenvalues()[0] > kLeastCurvature;
  const Matrix6d axes = scale.asDiagonal() * solver.eigenvectors();
  return -axes * (axes.transpose() * here.gradient).cwiseQuotient(solver.eigenvalues().cwiseAbs());
}

/// How far a step moves the points, as a share of their distance from the pivot.
double lengthOf(const Vector6d& step, const Expansion& here) {
  const Vector6d curvatures = here.hessian.diagonal().cwiseAbs();
  const double lever = std::sqrt(curvatures.tail<3>().sum() / curvatures.head<3>().sum());
  return step.head<3>().norm() / lever + step.tail<3>().norm();
}

Affine3d stepped(const Affine3d& pose, const Vector3d& pivot, const Vector6d& step) {
  return Eigen::Translation3d(pivot + step.head<3>()) *
         Eigen::AngleAxisd(step.tail<3>().norm(), step.tail<3>().normalized()) *
         Eigen::Translation3d(-pivot) * pose;
}

/// With a finite `longest_step`, a step that raises the cost is halved. GICP's cost cannot tell,
/// since it rises with the number of matches.
template <typename AddTerms>
Refinement descend(const PointTree& source, const double* start, int most_steps,
                   double longest_step, std::size_t stride, const AddTerms& add_terms) {
  const Vector3d middle = Eigen::Vector3f(source.quantiles(0.5F).data()).cast<double>();
  Affine3d pose(Eigen::Matrix4d::Map(start));
  Expansion here = expand(source, pose, middle, stride, add_terms);
  bool is_within_noise = false;
  for (int steps = 1; steps <= most_steps; ++steps) {
    bool is_convex = false;
    Vector6d step = newtonStep(here, is_convex);
    if (!step.allFinite()) {
      return resultOf(false, pose, here);
    }
    const double noise = std::abs(here.cost) / here.matches;
    const double length = lengthOf(step, here);
    is_within_noise = is_convex && -step.dot(here.gradient) / 2 <= kLastGain * noise;
    if (is_within_noise ? length < kLastLength || stride > 1
                        : is_convex && length < kRoundingLength) {
      return resultOf(true, stepped(pose, here.pivot, step), here);
    }
    step *= std::min(1.0, longest_step / step.norm());
    Expansion next = expand(source, stepped(pose, here.pivot, step), middle, stride, add_terms);
    for (; std::isfinite(longest_step) && next.cost > here.cost + noise && steps < most_steps;
         ++steps) {
      step /= 2;
      next = expand(source, stepped(pose, here.pivot, step), middle, stride, add_terms);
    }
    pose = stepped(pose, here.pivot, step);
    here = next;
  }
  return resultOf(is_within_noise, pose, here);
}

template <typename AddTerms>
Refinement descendInStages(const PointTree& source, const double* start, int most_steps,
                           double longest_step, const AddTerms& add_terms) {
  Refinement rough{};
  if (source.bucketCount() >= kFirstStride * kFewestBuckets) {
    rough = descend(source, start, most_steps, longest_step, kFirstStride, add_terms);
  }
  return descend(source, rough.converged ? rough.pose.data() : start, most_steps, longest_step, 1,
                 add_terms);
}

}  // namespace

Refinement refine(const PointTree& source, const GicpProblem& problem, const double* pose,
                  int most_steps) {
  const GicpTerms terms{problem, problem.target.view(), squaredReach(problem.reach)};
  return descendInStages(source, pose, most_steps, HUGE_VAL,
                         [&](const MovedSource& moved, Run run, PoseSums& sums) {
                           activeKernels().add_gicp_terms(terms, moved, run, sums);
                         });
}

Refinement refine(const PointTree& source, const NdtProblem& problem, const double* pose,
                  int most_steps) {
  const NdtTerms terms{problem.means.view(), problem.cells.data(), squaredReach(problem.resolution),
                       static_cast<float>(problem.sharpness)};
  return descendInStages(source, pose, most_steps, problem.longest_step,
                         [&](const MovedSource& moved, Run run, PoseSums& sums) {
                           activeKernels().add_ndt_terms(terms, moved, run, sums);
                         });
}

bool agree(const Refinement& a, const Refinement& b) {
  constexpr double kMostGains = 10;  // Each has stopped within about one of its minimum.
  const Affine3d apart =
      Affine3d(Eigen::Matrix4d(b.pose.data())) * Affine3d(Eigen::Matrix4d(a.pose.data())).inverse();
  const Eigen::AngleAxisd turn(apart.linear());
  const Vector6d step = (Vector6d() << apart.translation(), turn.angle() * turn.axis()).finished();
  return a.converged && b.converged &&
         step.dot(Matrix6d(a.hessian.data()) * step) / 2 * static_cast<double>(a.matches) <=
             kMostGains * std::abs(a.cost);
}

}  // namespace pcl_rms::detail
