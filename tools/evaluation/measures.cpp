#include "evaluation/measures.h"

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

Pose guessError(std::size_t trial, double metres, double degrees) {
  const double heading = 2.4 * static_cast<double>(trial);  // About the golden angle.
  return Eigen::Translation3d(metres * std::cos(heading), metres * std::sin(heading), 0) *
         Eigen::AngleAxisd((trial % 2 == 0 ? 1 : -1) * degrees * M_PI / 180,
                           Eigen::Vector3d::UnitZ());
}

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

std::vector<double> relativeErrors(const Poses& poses, const Poses& reference, std::size_t span) {
  std::vector<double> errors;
  for (std::size_t i = span; i < poses.size(); ++i) {
    const Pose step = poses[i - span].inverse() * poses[i];
    const Pose true_step = reference[i - span].inverse() * reference[i];
    errors.push_back((step.translation() - true_step.translation()).norm());
  }
  return errors;
}

std::size_t countSlips(const Poses& poses, const Poses& reference) {
  const std::vector<double> errors = relativeErrors(poses, reference);
  return std::count_if(errors.begin(), errors.end(), [](double e) { return !(e <= kSlipMetres); });
}

std::vector<double> rotationErrors(const Poses& poses, const Poses& reference) {
  std::vector<double> errors;
  for (std::size_t i = 0; i < poses.size(); ++i) {
    const Pose apart =
        (poses[0].inverse() * poses[i]).inverse() * reference[0].inverse() * reference[i];
    errors.push_back(degreesOf(apart));
  }
  return errors;
}

std::optional<double> driftPercent(const Poses& poses, const Poses& reference) {
  std::vector<double> path{0};
  for (std::size_t i = 1; i < reference.size(); ++i) {
    path.push_back(path.back() +
                   (reference[i].translation() - reference[i - 1].translation()).norm());
  }
  if (Summary(lengths(positionsOf(reference))).max < 0.1) {
    return std::nullopt;
  }
  const double stretch = std::min(100.0, path.back());
  std::vector<double> shares;
  for (std::size_t from = 0; path[from] + stretch <= path.back(); ++from) {
    const std::size_t to =
        std::lower_bound(path.begin(), path.end(), path[from] + stretch) - path.begin();
    const double error =
        relativeErrors({poses[from], poses[to]}, {reference[from], reference[to]})[0];
    shares.push_back(100 * error / (path[to] - path[from]));
  }
  return Summary(shares).mean;
}

Run Run::part(std::size_t first, std::size_t count) const {
  Run cut = *this;
  cut.frames.assign(frames.data() + first, frames.data() + first + count);
  cut.frames.at(0).lost = cut.frames[0].dropped = false;  // That was the step into it.
  return cut;
}

Run Run::processed(Poses& reference) const {
  Run kept{label, method, settings, {}};
  for (std::size_t i = 0; i < frames.size(); ++i) {
    if (!frames[i].dropped) {
      reference[kept.frames.size()] = reference[i];
      kept.frames.push_back(frames[i]);
    }
  }
  reference.resize(kept.frames.size());
  return kept;
}

std::optional<std::size_t> Run::lostAt() const {
  const auto lost =
      std::find_if(frames.begin(), frames.end(), [](const Frame& f) { return f.lost; });
  return lost != frames.end() ? std::optional<std::size_t>(lost - frames.begin()) : std::nullopt;
}

Poses Run::poses() const {
  Poses all(frames.size());
  std::transform(frames.begin(), frames.end(), all.begin(), [](const Frame& f) { return f.pose; });
  return all;
}

double totalMs(const Frame& frame) { return frame.filter_time.filtering + frame.registration_ms; }

double removedPercent(const Frame& frame) {
  return compressionPercent(frame.points_in, frame.points_kept);
}

Measures::Measures(const Run& whole, Poses reference) {
  const Run run = whole.processed(reference);
  const Poses poses = run.poses();
  ape = Summary(absoluteErrors(poses, reference));
  aligned_ape = Summary(alignedErrors(poses, reference));
  rpe = Summary(relativeErrors(poses, reference));
  rotation = Summary(rotationErrors(poses, reference));
  drift = driftPercent(poses, reference);
  slips = countSlips(poses, reference);
  total_ms = Summary(run.each(totalMs));
  sampling_ms = Summary(run.each([](const Frame& f) { return f.filter_time.filtering; }));
  registration_ms = Summary(run.each(std::mem_fn(&Frame::registration_ms)));
  latency_ms = Summary(run.each(std::mem_fn(&Frame::latency_ms)));
  points = Summary(run.each(std::mem_fn(&Frame::points_kept)));
  compression = Summary(run.each(removedPercent));
  dropped_percent = 100 * Summary(whole.each(std::mem_fn(&Frame::dropped))).mean;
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
