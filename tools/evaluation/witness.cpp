#include "evaluation/witness.h"

#include <algorithm>

#include "registration/scan_pair.h"

namespace pcl_rms::tools {
namespace {

OdometrySettings witnessSettings(const Run& like) {
  OdometrySettings settings = like.settings;
  settings.pipeline = "gicp";
  settings.map_from_scan = false;
  settings.handed_covariances = settings.recovers = true;
  if (like.method.hasAutomaticLeaf()) {
    settings.map_follows = like.method;
  } else {
    settings.map_voxel = std::max(settings.map_voxel, 2 * like.method.leaf());
  }
  return settings;
}

MethodSpec witnessMethod(const OdometrySettings& settings) {
  const MethodSpec balanced = MethodSpec{"balanced", {}}.withCount(2000);
  return settings.map_follows ? settings.map_follows->lendLeaf(balanced)
                              : balanced.with("leaf", settings.map_voxel / 2);
}

bool differ(const Pose& a, const Pose& b, double size) {
  const Pose apart = a.inverse() * b;
  return !(apart.translation().norm() < size / 2 && degreesOf(apart) < 5);
}

}  // namespace

Witness::Witness(const Run& like)
    : settings_(witnessSettings(like)), odometry_(witnessMethod(settings_), settings_) {}

void Witness::see(const Scan& scan, std::optional<Stamp> stamp, std::vector<Run>& runs) {
  constexpr double kLeastOverlap = 0.22;
  constexpr std::size_t kMostScans = 20;
  constexpr double kMostSizes = 5;
  const Frame own = odometry_.add(scan, stamp);
  if (own.points_kept == 0) {
    return;
  }
  const double size = own.map_voxel;
  const Anchor now{scan, runs[0].frames.size() - 1, own.pose};
  const auto step_of = [&](const Run& run, const Anchor& from) {
    return run.frames[from.position].pose.inverse() * run.frames.back().pose;
  };
  const auto is_judged = [](const Run& run) { return !run.lostAt() && !run.frames.back().dropped; };
  std::optional<ScanPair> pair;
  const auto pair_with = [&](const Anchor& from) -> const ScanPair& {
    return pair ? *pair : pair.emplace(from.scan, scan, settings_, size);
  };
  for (Run& run : runs) {
    if (earlier_ && is_judged(run) &&
        differ(step_of(run, *earlier_), earlier_->pose.inverse() * own.pose, size)) {
      // A run that is only a little off must not lose the vote for that.
      const Pose step = step_of(run, *earlier_);
      const Pose settled = pair_with(*earlier_).descend(step, true);
      run.frames.back().lost = pair_with(*earlier_).favours(
          earlier_->pose.inverse() * own.pose, differ(settled, step, size) ? step : settled);
    }
  }
  pair.reset();
  for (Run& run : runs) {  // The witness may be as lost as they are.
    if (last_ && is_judged(run) && !run.frames[last_->position].dropped &&
        (own.doubtful || own.bridged)) {
      run.frames.back().lost = pair_with(*last_).overlap(step_of(run, *last_)) < kLeastOverlap;
    }
  }
  last_ = now;
  if (!earlier_ || now.position >= earlier_->position + kMostScans ||
      (own.pose.translation() - earlier_->pose.translation()).norm() > kMostSizes * size) {
    earlier_ = now;
  }
}

}  // namespace pcl_rms::tools
