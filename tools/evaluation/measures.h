#pragma once
// The paper's measures of a run.

#include <string>
#include <vector>

#include "registration/odometry.h"

namespace pcl_rms::tools {

/// A step that is further off than this is a slip.
constexpr double kSlipMetres = 0.25;

/// The angle by which a pose turns.
inline double degreesOf(const Pose& pose) {
  return Eigen::AngleAxisd(pose.linear()).angle() * 180 / M_PI;
}

/// Whether a registration that ends this far from the right pose is lost: by a slip, or 2 degrees.
inline bool isLost(const Pose& error) {
  return !(error.translation().norm() <= kSlipMetres && degreesOf(error) <= 2);
}

/// The error of a poor guess: a move across z, in another direction for each trial, and a turn
/// about z, to either side in turn.
Pose guessError(std::size_t trial, double metres, double degrees);

/// All zero for no values.
struct Summary {
  explicit Summary(const std::vector<double>& values = {});

  double rmse = 0;
  double mean = 0;
  double max = 0;
};

/// Each pose's distance from the reference's, with both trajectories started at their first pose.
std::vector<double> absoluteErrors(const Poses& poses, const Poses& reference);
/// The same after the rigid motion that fits the positions best.
std::vector<double> alignedErrors(const Poses& poses, const Poses& reference);
/// The error in translation of each step from one pose to the one `span` scans on.
std::vector<double> relativeErrors(const Poses& poses, const Poses& reference,
                                   std::size_t span = 1);
/// How many of the steps from one scan to the next are slips.
std::size_t countSlips(const Poses& poses, const Poses& reference);
/// The angle in degrees between each pose's rotation and the reference's, both from their first.
std::vector<double> rotationErrors(const Poses& poses, const Poses& reference);
/// The error in translation over stretches of 100 m, or over the whole of a shorter path, in
/// percent of their length. Nothing if the reference stays within 0.1 m.
std::optional<double> driftPercent(const Poses& poses, const Poses& reference);

struct Run {
  Poses poses() const;
  /// The scan at which it lost track.
  std::optional<std::size_t> lostAt() const;
  /// The run of only these scans.
  Run part(std::size_t first, std::size_t count) const;
  /// The run without its dropped scans, whose poses it also takes out of the reference.
  Run processed(Poses& reference) const;

  template <typename Measure>
  std::vector<double> each(const Measure& measure) const {
    std::vector<double> values;
    values.reserve(frames.size());
    for (const Frame& frame : frames) {
      values.push_back(static_cast<double>(measure(frame)));
    }
    return values;
  }

  std::string label;
  MethodSpec method;
  OdometrySettings settings;
  std::vector<Frame> frames;
  /// If not 0, the scans come in real time to a computer that is this many times as slow.
  double slowness = 0;
  bool is_reference = false;  ///< Whether the other runs are scored against it.
};

double totalMs(const Frame& frame);
/// The share of the input points that were removed.
double removedPercent(const Frame& frame);

/// Of the scans that were not dropped.
struct Measures {
  Measures(const Run& whole, Poses reference);

  Summary ape, aligned_ape, rpe, rotation;
  std::optional<double> drift;
  Summary total_ms, sampling_ms, registration_ms, latency_ms;
  Summary points, compression;
  std::size_t slips = 0;
  double dropped_percent = 0;
  Vector6d eigenvalues = Vector6d::Zero();  ///< Ascending; each the mean over the aligned scans.
};

/// The largest lambda whose error is within 25 % of the best. Each pair is a lambda and its error.
double largestGoodLambda(const std::vector<std::pair<double, double>>& errors);

}  // namespace pcl_rms::tools
