#include "registration/odometry.h"

#include <cmath>

#include "cli/stopwatch.h"
#include "registration/deskew.h"

namespace pcl_rms::tools {

Odometry::Odometry(const MethodSpec& method, const OdometrySettings& settings)
    : pipeline_((settings.pipeline == "loam"   ? makeLoam
                 : settings.pipeline == "gicp" ? makeGicp
                                               : makeIcp)(method, settings)),
      max_range_(settings.max_range),
      deskew_(settings.deskew),
      step_(settings.first_step) {}

// Scans are deskewed to the middle of the sweep, where an error of the speed moves the points both
// ways. Deskewed to one end, it would shift the pose, and so feed back into the next speed.
Frame Odometry::add(const Scan& scan, std::optional<Stamp> stamp) {
  Stopwatch watch;
  Frame frame;
  frame.points_in = scan.size();
  if (deskew_ && scan.size() > 1) {
    const std::optional<Sweep> sweep = Sweep::of(scan, stamp);
    if (!sweep && !has_map_) {
      throw std::runtime_error(
          "--deskew needs the points' times over a sweep of 1 ms to 1 s, in a field time, t, "
          "timestamp, time_stamp or offset_time");
    }
    Scan still = scan;
    if (sweep) {
      const double apart = stamp && last_stamp_ ? secondsOf(*stamp - *last_stamp_) : 0;
      const double interval = std::max(apart, sweep->duration);
      deskew(still, *sweep, step_, interval);
      middle_share_ = sweep->middle / interval;
    }
    follow(still, frame);
  } else {
    follow(scan, frame);
  }
  last_stamp_ = stamp;
  frame.pose = middle_share_ != 0 ? pose_ * shareOf(step_, -middle_share_) : pose_;
  frame.registration_ms = watch.lap() - frame.filter_time.filtering - frame.filter_time.not_counted;
  return frame;
}

void Odometry::follow(const Scan& scan, Frame& frame) {
  constexpr std::size_t kFewestMatches = 6;
  constexpr double kLeastSurprise = 0.1;
  pipeline_->prepare(scan, frame);

  const Pose guess = has_map_ ? pose_ * step_ : pose_;
  const Alignment alignment =
      pipeline_->alignToMap(guess, std::sqrt(squared_surprises_ / surprises_));
  frame.bridged = (has_map_ ? alignment.matches : frame.points_kept) < kFewestMatches;
  frame.registered = has_map_ && !frame.bridged;
  frame.pose = frame.bridged ? guess : alignment.pose;
  pipeline_->updateMap(frame.pose);

  // The furthest that the correction of the guess moves any point in range.
  const Pose correction = guess.inverse() * frame.pose;
  const double surprise =
      correction.translation().norm() +
      2 * max_range_ * std::sin(Eigen::AngleAxisd(correction.linear()).angle() / 2);
  if (surprise > kLeastSurprise) {
    squared_surprises_ += surprise * surprise;
    ++surprises_;
  }
  if (has_map_ && !frame.bridged) {
    step_ = pose_.inverse() * frame.pose;
  }
  has_map_ = has_map_ || !frame.bridged;
  pose_ = frame.pose;
  frame.eigenvalues =
      eigenvalues(alignment.hessian) / std::max(1.0, static_cast<double>(frame.points_kept));
}

}  // namespace pcl_rms::tools
