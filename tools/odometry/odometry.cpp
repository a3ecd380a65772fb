#include "odometry/odometry.h"

#include <cmath>

#include "cli/stopwatch.h"

namespace pcl_rms::tools {

Odometry::Odometry(const MethodSpec& method, const OdometrySettings& settings)
    : pipeline_(settings.pipeline == "loam" ? makeLoam(method, settings)
                                            : makeIcp(method, settings)),
      max_range_(settings.max_range) {}

Frame Odometry::add(const Scan& scan) {
  constexpr std::size_t kFewestMatches = 6;
  constexpr double kLeastSurprise = 0.1;
  Stopwatch watch;
  Frame frame;
  frame.points_in = scan.size();
  pipeline_->prepare(scan, frame);

  const Pose guess = pose_ * step_;
  const Alignment alignment =
      pipeline_->alignToMap(guess, std::sqrt(squared_surprises_ / surprises_));
  frame.bridged = (has_map_ ? alignment.matches : frame.points_kept) < kFewestMatches;
  frame.pose = frame.bridged ? guess : alignment.pose;
  pipeline_->updateMap(frame.pose);
  has_map_ = has_map_ || !frame.bridged;

  // The furthest that the correction of the guess moves any point in range.
  const Pose correction = guess.inverse() * frame.pose;
  const double surprise =
      correction.translation().norm() +
      2 * max_range_ * std::sin(Eigen::AngleAxisd(correction.linear()).angle() / 2);
  if (surprise > kLeastSurprise) {
    squared_surprises_ += surprise * surprise;
    ++surprises_;
  }
  if (!frame.bridged) {
    step_ = pose_.inverse() * frame.pose;
  }
  pose_ = frame.pose;

  frame.registration_ms = watch.lap() - frame.sampling_ms;
  frame.eigenvalues =
      eigenvalues(alignment.hessian) / std::max(1.0, static_cast<double>(frame.points_kept));
  return frame;
}

}  // namespace pcl_rms::tools
