#pragma once

#include <Eigen/Core>
#include <array>
#include <limits>

#include "io/positions.h"
#include "io/trajectory.h"

#if __has_include(<tsl/robin_map.h>)
#include <tsl/robin_map.h>
#define PCL_RMS_HASH_MAP tsl::robin_map
#else  // Slower, with the same poses.
#include <unordered_map>
#define PCL_RMS_HASH_MAP std::unordered_map
#endif

namespace pcl_rms::tools {

/// A local map: up to 20 well-spaced points in each voxel, within range of the sensor.
class VoxelMap {
 public:
  /// The occupied voxels around one query point, looked up again only when it enters another
  /// voxel. Valid until the map is updated.
  struct Surroundings {
    Eigen::Vector3i home = Eigen::Vector3i::Constant(std::numeric_limits<int>::max());
    std::size_t count = 0;
    std::array<const Points*, 27> voxels;
  };

  VoxelMap(double voxel, double range) : voxel_(voxel), range_(range) {}

  /// Adds points seen from a pose, and forgets the voxels that are out of its range.
  void update(const Points& points, const Pose& pose);
  /// Finds the `count` nearest points in the 27 voxels around the query, nearest first.
  /// Returns how many there were.
  std::size_t nearest(const Eigen::Vector3d& query, Surroundings& around, std::size_t count,
                      Eigen::Vector3d* found) const;

  static constexpr std::size_t kMostNeighbours = 8;

 private:
  struct Hash {
    std::size_t operator()(const Eigen::Vector3i& voxel) const {
      const auto v = voxel.cast<std::uint32_t>();
      return v.x() * 73856093 ^ v.y() * 19349669 ^ v.z() * 83492791;  // Teschner et al., 2003
    }
  };

  Eigen::Vector3i voxelOf(const Eigen::Vector3d& point) const;

  double voxel_;
  double range_;
  PCL_RMS_HASH_MAP<Eigen::Vector3i, Points, Hash> voxels_;
};

}  // namespace pcl_rms::tools
