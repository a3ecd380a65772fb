#include <optional>

#include "registration/odometry.h"

namespace pcl_rms::tools {
namespace {

/// As small_gicp's scan-to-model odometry: a point and its covariance are matched to the nearest in
/// a voxel map, with no robust kernel. Without a sampler the scan passes a VoxelGrid of a quarter
/// of the map's voxel.
class Gicp : public Pipeline {
 public:
  Gicp(const MethodSpec& method, const OdometrySettings& settings)
      : settings_(settings),
        filter_(settings.limited(method.name != kUnsampled ? method
                                                           : MethodSpec{kVoxelGrid, {}}.with(
                                                                 "leaf", settings.map_voxel / 4))),
        map_(settings.map_voxel, settings.max_range) {
    if (settings.map_from_scan && method.name != kUnsampled && method.name != kVoxelGrid) {
      const MethodSpec dense{method.isVoxelGrid() ? kVoxelGrid : "voxel", {}};
      for_map_.emplace(settings.limited(
          method.hasAutomaticLeaf() ? method.lendLeaf(dense) : dense.with("leaf", method.leaf())));
    }
  }

  void prepare(const Scan& scan, Frame& frame) override {
    source_ = surfelsOf(filter_, scan, frame);
    mapped_ = for_map_ ? surfelsOf(*for_map_, scan, frame) : source_;
    frame.points_kept = source_.points.size();
  }

  Alignment alignToMap(const Pose& guess, double /*sigma*/) const override {
    std::vector<VoxelMap::Surroundings> around(source_.points.size());
    const auto match = [&](std::size_t i, const Eigen::Vector3d& point,
                           const Pose& pose) -> std::optional<Match> {
      const VoxelMap::Nearest nearest = map_.nearest(point, around[i], settings_.map_voxel);
      if (nearest.voxel == nullptr) {
        return std::nullopt;
      }
      return Match::gicp(nearest.point(), nearest.covariance(), source_.covariances[i], pose);
    };
    return align(source_.points, guess, match, {1e6, 30, 1e-3, settings_.map_voxel / 10});
  }

  void updateMap(const Pose& pose) override {
    map_.update(mapped_.points, pose, mapped_.covariances);
  }

  std::vector<VoxelMap*> maps() override { return {&map_}; }

 private:
  VoxelMap::Surfels surfelsOf(ScanFilter& filter, const Scan& scan, Frame& frame) const {
    return {filter.filter(scan, frame.filter_time),
            filter.covariances(settings_.handed_covariances, frame.filter_time)};
  }

  OdometrySettings settings_;
  ScanFilter filter_;
  std::optional<ScanFilter> for_map_;
  VoxelMap map_;
  VoxelMap::Surfels source_;
  VoxelMap::Surfels mapped_;
};

}  // namespace

std::unique_ptr<Pipeline> makeGicp(const MethodSpec& method, const OdometrySettings& settings) {
  return std::make_unique<Gicp>(method, settings);
}

}  // namespace pcl_rms::tools
