#include "registration/scan_filter.h"

#include "cli/stopwatch.h"
#include "registration/registration.h"
#include "sampling/voxel_grid.h"

namespace pcl_rms::tools {

ScanFilter::ScanFilter(const MethodSpec& method) : method_(method) {
  if (!method.isVoxelGrid()) {
    sampler_.emplace(method);
  }
}

const Points& ScanFilter::filter(const Scan& scan, FilterTime& time,
                                 const std::vector<int>* subset) {
  Stopwatch watch;
  if (sampler_) {
    points_ = Positions(scan).at(sampler_->sample(scan, subset));
    time.filtering += watch.lap();
  } else {
    Filtered centroids = filterByVoxelGrid(method_, scan, subset);
    points_ = std::move(centroids.points);
    time.filtering += centroids.milliseconds;
    time.not_counted += watch.lap() - centroids.milliseconds;
  }
  return points_;
}

Covariances ScanFilter::covariances(bool handed, FilterTime& time) const {
  if (!sampler_ || !handed) {
    return neighbourCovariances(points_);
  }
  Stopwatch watch;
  Covariances covariances = sampler_->covariances();
  time.filtering += watch.lap();
  return covariances;
}

}  // namespace pcl_rms::tools
