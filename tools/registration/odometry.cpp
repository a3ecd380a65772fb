#include "registration/odometry.h"

#include <Eigen/Eigenvalues>
#include <algorithm>
#include <cmath>
#include <utility>

#include "registration/scan_pair.h"
#include "registration/sweep.h"

namespace pcl_rms::tools {
namespace {

std::unique_ptr<Pipeline> makePipeline(const MethodSpec& method, const OdometrySettings& settings) {
  return (settings.pipeline == "loam"   ? makeLoam
          : settings.pipeline == "gicp" ? makeGicp
                                        : makeIcp)(method, settings);
}

/// It is also the reach of a match. A robot's steps do not shrink with the room, so the reach stays
/// at 0.4 m for as long as that still resolves the scene.
double mapVoxelFor(double leaf) { return std::clamp(0.4, 2.5 * leaf, 8 * leaf); }

/// How long a whole turn of the sensor takes, also if the scan is only a part of one.
double turnSeconds(const Scan& scan, const Sweep& sweep) {
  constexpr double kShortestTurn = 0.045;  // No LiDAR spins faster.
  return sweep.duration / (sweep.duration < kShortestTurn ? shareOfTurn(scan) : 1);
}

}  // namespace

Odometry::Odometry(const MethodSpec& method, const OdometrySettings& settings)
    : pipeline_(makePipeline(method, settings)), method_(method), settings_(settings) {}

void Odometry::adaptTo(const Scan& scan, Frame& frame) {
  constexpr double kSlack = 1.25;
  const MethodSpec& chooser = settings_.map_follows ? *settings_.map_follows : method_;
  if (!chooser.hasAutomaticLeaf() || scan.size() == 0) {
    return;
  }
  Stopwatch watch;  // A user asks the sampler itself, after its run.
  double leaf = settings_.limited(chooser).withLeafFor(scan).leaf();
  frame.filter_time.not_counted += watch.lap();
  if (leaf < kSlack * leaf_ && leaf_ < kSlack * leaf) {
    return;
  }
  if (has_map_) {  // One odd scan must not thin out the map.
    leaf = std::min(leaf, kSlack * kSlack * leaf_);
  }
  leaf_ = leaf;
  if (settings_.map_follows) {
    settings_.map_voxel = mapVoxelFor(leaf);
  }
  // Edges and planes are parts of a scan, and share the whole one's leaf.
  const bool is_shared = settings_.pipeline == "loam" && method_.hasAutomaticLeaf();
  const std::unique_ptr<Pipeline> old = std::exchange(
      pipeline_, makePipeline(is_shared ? method_.with("leaf", leaf) : method_, settings_));
  for (std::size_t i = 0; i < old->maps().size(); ++i) {
    pipeline_->maps()[i]->add(*old->maps()[i]);
  }
}

void Odometry::forgetMap() {
  leaf_ = 0;
  has_map_ = false;
  pipeline_ = makePipeline(method_, settings_);
}

Frame Odometry::add(const Scan& scan, std::optional<Stamp> stamp, std::size_t missed) {
  Stopwatch watch;
  Frame frame;
  frame.points_in = scan.size();
  const auto scans = static_cast<double>(missed + 1);
  if (settings_.deskew) {
    followSweep(scan, stamp, scans, frame);
  } else {
    const double seconds =
        stamp && last_stamp_ ? secondsOf(*stamp - *last_stamp_) : scans * kUsualPeriod;
    predict(std::max(seconds, 1e-3), scans);
    follow(scan, frame);
  }
  last_stamp_ = stamp;
  frame.registration_ms = watch.lap() - frame.filter_time.filtering - frame.filter_time.not_counted;
  return frame;
}

void Odometry::predict(double seconds, double scans) {
  constexpr double kLongestGuess = 5;  // Steps a scan. After a pause the speed says nothing.
  if (step_seconds_ > 0 && seconds != step_seconds_) {
    step_ = shareOf(step_, std::min(seconds / step_seconds_, kLongestGuess * scans));
  }
  step_seconds_ = seconds;
}

// Scans are deskewed to the middle of the sweep, where an error of the speed moves the points both
// ways. Deskewed to one end, it would shift the pose, and so feed back into the next speed.
void Odometry::followSweep(const Scan& scan, std::optional<Stamp> stamp, double scans,
                           Frame& frame) {
  const Sweep sweep = Sweep::of(scan, stamp, settings_.time_field);
  if (sweep.field.empty() && !has_map_ && scan.size() > 1) {
    throw std::runtime_error("--deskew needs the points' times, and " + sweep.problem);
  }
  frame.why_skewed = scan.size() > 1 ? sweep.problem : "";
  const double middle = sweep.isKnown() ? sweep.middle : last_middle_;
  const bool is_stamped = stamp && last_stamp_;
  const double interval = is_stamped
                              ? std::max({secondsOf(*stamp - *last_stamp_) + middle - last_middle_,
                                          sweep.duration / 2, 1e-3})
                          : sweep.isKnown() ? scans * turnSeconds(scan, sweep)
                                            : step_seconds_;
  predict(interval, scans);
  const auto follow_deskewed = [&](Scan still, const Sweep& times, Frame& result) {
    if (times.isKnown()) {
      deskew(still, times, step_, interval);
    }
    follow(still, result);
  };
  const bool had_map = has_map_;
  const Scan first = first_sweep_ ? mapped_scan_ : Scan();
  follow_deskewed(scan, sweep, frame);
  // Only now is the speed known during the first scan, so the run starts again.
  if (first_sweep_ && frame.registered && interval > 0) {
    Frame unused;
    forgetMap();
    pose_ = shareOf(step_, (first_sweep_->isKnown() ? first_sweep_->middle : middle) / interval);
    follow_deskewed(first, *first_sweep_, unused);
    follow_deskewed(scan, sweep, frame);
  }
  if (!had_map || frame.registered) {
    first_sweep_ = !had_map && has_map_ ? std::optional(sweep) : std::nullopt;
  }
  last_middle_ = middle;
  frame.pose = interval > 0 ? pose_ * shareOf(step_, -middle / interval) : pose_;
}

void Odometry::follow(const Scan& scan, Frame& frame) {
  constexpr std::size_t kFewestMatches = 6;
  constexpr double kLeastSurprise = 0.1;
  constexpr double kPoorFit = 0.85;
  adaptTo(scan, frame);
  frame.map_voxel = settings_.map_voxel;
  pipeline_->prepare(scan, frame);

  const Pose guess = has_map_ ? pose_ * step_ : pose_;
  Alignment alignment = pipeline_->alignToMap(guess, sigma());
  frame.doubtful = has_map_ && frame.points_kept >= kFewestMatches &&
                   (!usual_fit_ || alignment.fit < kPoorFit * *usual_fit_);
  if (frame.doubtful && (settings_.recovers || !usual_fit_)) {
    recover(scan, alignment, frame);
  }
  frame.bridged = (has_map_ ? alignment.matches : frame.points_kept) < kFewestMatches;
  frame.registered = has_map_ && !frame.bridged;
  frame.pose = frame.bridged ? guess : alignment.pose;
  pipeline_->updateMap(frame.pose);

  // The furthest that the correction of the guess moves any point in range.
  const Pose correction = guess.inverse() * frame.pose;
  const double surprise =
      correction.translation().norm() +
      2 * settings_.max_range * std::sin(Eigen::AngleAxisd(correction.linear()).angle() / 2);
  if (surprise > kLeastSurprise && !frame.searched) {
    squared_surprises_ += surprise * surprise;
    ++surprises_;
  }
  if (frame.registered) {
    step_ = pose_.inverse() * frame.pose;
    usual_fit_ = 0.7 * usual_fit_.value_or(alignment.fit) + 0.3 * alignment.fit;
  }
  if (!frame.bridged) {
    Stopwatch watch;  // A system that owns its scans keeps a pointer.
    mapped_scan_ = scan;
    mapped_pose_ = frame.pose;
    frame.filter_time.not_counted += watch.lap();
  }
  has_map_ = has_map_ || !frame.bridged;
  pose_ = frame.pose;
  frame.eigenvalues = alignment.hessian.selfadjointView<Eigen::Lower>().eigenvalues() /
                      std::max(1.0, static_cast<double>(frame.points_kept));
}

void Odometry::recover(const Scan& scan, Alignment& alignment, Frame& frame) {
  Stopwatch watch;
  const ScanPair pair(mapped_scan_, scan, settings_, settings_.map_voxel);
  const Pose aligned = mapped_pose_.inverse() * alignment.pose;
  if (const Pose found = pair.searchStep(aligned); found.matrix() != aligned.matrix()) {
    // A narrow threshold, since a wide one would undo the found step, here or in the next scan.
    squared_surprises_ = std::pow(std::min(sigma(), settings_.map_voxel / 4), 2);
    surprises_ = 1;
    alignment = pipeline_->alignToMap(mapped_pose_ * found, sigma());
    frame.searched = true;
  }
  if (!usual_fit_) {  // Done once, it would skew the mean time of a short run.
    frame.filter_time.not_counted += watch.lap();
  }
}

}  // namespace pcl_rms::tools
