#pragma once

#include <optional>
#include <vector>

#include "cli/stopwatch.h"
#include "registration/registration.h"
#include "sampling/method.h"

namespace pcl_rms::tools {

/// Milliseconds spent in filters.
struct FilterTime {
  double filtering = 0;
  double not_counted = 0;  ///< Work that a user's system would not do for each scan.
};

/// What stands before a registration: one of the library's samplers, or pcl::VoxelGrid.
class ScanFilter {
 public:
  explicit ScanFilter(const MethodSpec& method)
      : method_(method),
        sampler_(method.isVoxelGrid() ? std::nullopt : std::optional(Method(method))) {}

  /// The points kept of the scan, or of `subset`. Adds to the time.
  const Points& filter(const Scan& scan, FilterTime& time,
                       const std::vector<int>* subset = nullptr) {
    Stopwatch watch;
    Filtered kept = sampler_
                        ? Filtered{Positions(scan).at(sampler_->sample(scan, subset)), watch.lap()}
                        : filterByVoxelGrid(method_, scan, subset);
    time.filtering += kept.milliseconds;
    time.not_counted += sampler_ ? 0 : watch.lap() - kept.milliseconds;
    return points_ = std::move(kept.points);
  }

  /// Of those points: the sampler's if `handed`, and else, as for VoxelGrid, GICP's own estimate.
  /// Only the first counts as filtering.
  Covariances covariances(bool handed, FilterTime& time) const {
    if (!sampler_ || !handed) {
      return neighbourCovariances(points_);
    }
    Stopwatch watch;
    Covariances covariances = sampler_->covariances();
    time.filtering += watch.lap();
    return covariances;
  }

 private:
  MethodSpec method_;
  std::optional<Method> sampler_;
  Points points_;
};

}  // namespace pcl_rms::tools
