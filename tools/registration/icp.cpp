#include <cmath>
#include <optional>

#include "registration/odometry.h"

namespace pcl_rms::tools {
namespace {

/// KISS-ICP thins what it is given twice: to half a map voxel for the map, and that to one and a
/// half for registration. A sampler goes before both, as in the paper. With the map from the scan,
/// the sampler replaces the second instead, and its points are registered as they are.
class Icp : public Pipeline {
 public:
  Icp(const MethodSpec& method, const OdometrySettings& settings)
      : map_from_scan_(settings.map_from_scan),
        fine_(settings.thinning(0.5 * settings.map_voxel)),
        coarse_(settings.thinning(1.5 * settings.map_voxel)),
        map_(settings.map_voxel, settings.max_range) {
    if (method.name != kUnsampled) {
      sampler_.emplace(settings.limited(method));
    }
  }

  void prepare(const Scan& scan, Frame& frame) override {
    const Points sample = sampler_ ? sampler_->filter(scan, frame.filter_time) : Points();
    for_map_ =
        sampler_ && !map_from_scan_ ? fine_.thin(sample) : Positions(scan).at(fine_.sample(scan));
    source_ = sampler_ && map_from_scan_ ? sample : coarse_.thin(for_map_);
    frame.points_kept = sampler_ ? sample.size() : for_map_.size();
  }

  Alignment alignToMap(const Pose& guess, double sigma) const override {
    std::vector<VoxelMap::Surroundings> around(source_.size());
    const auto match = [&](std::size_t i, const Eigen::Vector3d& point, const Pose& /*pose*/) {
      const VoxelMap::Nearest nearest = map_.nearest(point, around[i], 3 * sigma);
      return nearest.voxel != nullptr ? std::optional(Match::point(nearest.point())) : std::nullopt;
    };
    // The kernel is that of the KISS-ICP which the paper ran. Later versions do not divide it.
    return align(source_, guess, match, {std::sqrt(sigma / 3), 500, 1e-4, map_.voxel() / 10});
  }

  void updateMap(const Pose& pose) override { map_.update(for_map_, pose); }

  std::vector<VoxelMap*> maps() override { return {&map_}; }

 private:
  bool map_from_scan_;
  std::optional<ScanFilter> sampler_;
  Method fine_;
  Method coarse_;
  VoxelMap map_;
  Points source_;
  Points for_map_;
};

}  // namespace

std::unique_ptr<Pipeline> makeIcp(const MethodSpec& method, const OdometrySettings& settings) {
  return std::make_unique<Icp>(method, settings);
}

}  // namespace pcl_rms::tools
