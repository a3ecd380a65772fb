#include "odometry/measures.h"

#include <Eigen/SVD>
#include <algorithm>
#include <cmath>
#include <limits>

namespace pcl_rms::tools {
namespace {

Eigen::Matrix3Xd positionsOf(const Poses& poses) {
  Eigen::Matrix3Xd positions(3, poses.size());
  Eigen::Index column = 0;
  for (const Pose& pose : fromFirst(poses)) {
    positions.col(column++) = pose.translation();
  }
  return positions;
}

std::vector<double> lengths(const Eigen::Matrix3Xd& offsets) {
  const Eigen::RowVectorXd norms = offsets.colwise().norm();
  return {norms.data(), norms.data() + norms.size()};
}

}  // namespace

Summary::Summary(const std::vector<double>& values) {
  for (const double value : values) {
    rmse += value * value / static_cast<double>(values.size());
    mean += value / static_cast<double>(values.size());
    max = std::max(max, value);
  }
  rmse = std::sqrt(rmse);
}

std::vector<double> absoluteErrors(const Poses& poses, const Poses& reference) {
  return lengths(positionsOf(poses) - positionsOf(reference));
}

std::vector<double> alignedErrors(const Poses& poses, const Poses& reference) {
  const Eigen::Matrix3Xd from = positionsOf(poses);
  const Eigen::Matrix3Xd to = positionsOf(reference);
  const Pose fit(Eigen::umeyama(from, to, /*with_scaling=*/false));
  return lengths(fit * from - to);
}

std::vector<double> relativeErrors(const Poses& poses, const Poses& reference) {
  std::vector<double> errors;
  for (std::size_t i = 1; i < poses.size(); ++i) {
    const Pose step = poses[i - 1].inverse() * poses[i];
    const Pose true_step = reference[i - 1].inverse() * reference[i];
    errors.push_back((step.translation() - true_step.translation()).norm());
  }
  return errors;
}

Poses Run::poses() const {
  Poses all(frames.size());
  std::transform(frames.begin(), frames.end(), all.begin(), [](const Frame& f) { return f.pose; });
  return all;
}

double totalMs(const Frame& frame) { return frame.sampling_ms + frame.registration_ms; }

double removedPercent(const Frame& frame) {
  return compressionPercent(frame.points_in, frame.points_kept);
}

Measures::Measures(const Run& run, const Poses& reference)
    : ape(absoluteErrors(run.poses(), reference)),
      aligned_ape(alignedErrors(run.poses(), reference)),
      rpe(relativeErrors(run.poses(), reference)),
      total_ms(run.each(totalMs)),
      sampling_ms(run.each([](const Frame& f) { return f.sampling_ms; })),
      registration_ms(run.each([](const Frame& f) { return f.registration_ms; })),
      points(run.each([](const Frame& f) { return f.points_kept; })),
      compression(run.each(removedPercent)) {
  double aligned = 0;
  for (const Frame& frame : run.frames) {
    eigenvalues += frame.eigenvalues;
    aligned += frame.eigenvalues.isZero() ? 0 : 1;
  }
  eigenvalues /= std::max(aligned, 1.0);
}

double largestGoodLambda(const std::vector<std::pair<double, double>>& errors) {
  double best = std::numeric_limits<double>::infinity();
  for (const auto& [lambda, error] : errors) {
    best = std::min(best, error);
  }
  double largest = 0;
  for (const auto& [lambda, error] : errors) {
    largest = error <= 1.25 * best ? std::max(largest, lambda) : largest;
  }
  return largest;
}

}  // namespace pcl_rms::tools
