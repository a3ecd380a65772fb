#include "programs/odometry/hints.h"

#include <pcl_rms/detail/quantile.h>

#include <algorithm>

#include "cli/text.h"
#include "registration/sweep.h"
#include "sampling/advice.h"

namespace pcl_rms::tools {

Notes Hints::see(const Scan& scan, bool is_stamped) {
  constexpr std::size_t kProbes = 2000;
  const Positions positions(scan);
  Points probes;
  for (std::size_t i = 0; i < scan.size(); i += scan.size() / kProbes | 1) {
    if (positions[i].allFinite() && !positions[i].isZero(0)) {
      probes.push_back(positions[i]);
    }
  }
  if (probes.empty()) {
    return {};
  }
  Eigen::Vector3d& middle = middles_.emplace_back();
  for (int axis = 0; axis < 3; ++axis) {
    middle[axis] = detail::quantile(probes, 0.5, [&](const Eigen::Vector3d& p) { return p[axis]; });
  }
  if (middles_.size() > 1) {
    return {};
  }

  Notes notes;
  const double range =
      detail::quantile(probes, 0.5, [](const Eigen::Vector3d& p) { return p.norm(); });
  first_scan_ = "the first scan has " + toText(scan.size()) + " points, about " +
                significant(range, 2) + " from the sensor";
  if (range > settings_.max_range) {
    notes.push_back("most points lie beyond --max-range " + toText(settings_.max_range) +
                    (range > 1000 ? "; if they are millimetres, give --unit mm"
                                  : "; if they are centimetres, give --unit cm"));
  } else if (range < settings_.min_range) {
    notes.push_back("most points are nearer than --min-range " + toText(settings_.min_range));
  }
  for (const Run& run : runs_) {
    adviseOnLeaf(scan, run.method, notes);
  }
  const Sweep sweep = Sweep::of(scan, std::nullopt, settings_.time_field);
  if (sweep.isKnown() && !settings_.deskew) {
    notes.push_back("the points have times in the field " + quote(sweep.field) +
                    "; unless the scans are deskewed already, give --deskew");
  } else if (sweep.isKnown() && !is_stamped && shareOfTurn(scan) < 0.9) {
    notes.push_back("a scan is only part of a turn, in " + fixed(1000 * sweep.duration, 0) +
                    " ms, so --deskew has to guess the time between scans; give their times in "
                    "their names or in a times.txt");
  }
  return notes;
}

// In the sensor's frame the points stay about the sensor and the pose moves. In the world's frame
// it is the other way round.
std::optional<std::string> Hints::onRun(const Run& run) const {
  double points_moved = 0;
  for (const Eigen::Vector3d& middle : middles_) {
    points_moved = std::max(points_moved, (middle - middles_[0]).norm());
  }
  const double sensor_moved =
      Summary(run.each([](const Frame& f) { return f.pose.translation().norm(); })).max;
  if (points_moved < std::max(1.0, 4 * sensor_moved)) {
    return std::nullopt;
  }
  return "the points' middle moves by " + significant(points_moved, 2) +
         " m and the sensor by only " + significant(sensor_moved, 2) +
         " m: the scans may be in the world's frame already, as FAST-LIO saves them, and odometry "
         "needs them in the sensor's";
}

std::string Hints::onFailure() const {
  return (first_scan_.empty() ? "no scan has a valid point" : first_scan_) +
         "; check --unit, the range limits of " + toText(settings_.min_range) + " to " +
         toText(settings_.max_range) + " m" +
         (method_.hasAutomaticLeaf() ? "" : ", --leaf " + toText(method_.leaf()) + " (try auto)") +
         (settings_.map_follows ? "" : " and --map-voxel " + toText(settings_.map_voxel)) +
         (settings_.pipeline == "loam"
              ? ", and that the scans are a spinning LiDAR's, as loam needs"
              : "");
}

}  // namespace pcl_rms::tools
