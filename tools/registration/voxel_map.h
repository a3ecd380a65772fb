#pragma once

#include <Eigen/Core>
#include <array>
#include <limits>

#include "formats/positions.h"
#include "formats/trajectory.h"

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
  /// Points, and in GICP a covariance for each.
  struct Surfels {
    Points points;
    Covariances covariances;
  };

  /// Valid until the map is updated.
  struct Nearest {
    const Eigen::Vector3d& point() const { return voxel->points[place]; }
    const Eigen::Matrix3d& covariance() const { return voxel->covariances[place]; }

    const Surfels* voxel = nullptr;  ///< Null if there is none.
    std::size_t place = 0;
  };

  /// The occupied voxels around one query point, looked up again only when it enters another
  /// voxel. Valid until the map is updated.
  struct Surroundings {
    Eigen::Vector3i home = Eigen::Vector3i::Constant(std::numeric_limits<int>::max());
    std::size_t count = 0;
    std::array<const Surfels*, 27> voxels;
  };

  VoxelMap(double voxel, double range) : voxel_(voxel), range_(range) {}

  double voxel() const { return voxel_; }

  /// Adds points seen from a pose, and forgets the voxels that are out of its range.
  void update(const Points& points, const Pose& pose, const Covariances& covariances = {});
  /// Adds the points of a map with another voxel.
  void add(const VoxelMap& other);
  /// The nearest point in the 27 voxels around the query, if it is nearer than `reach`.
  Nearest nearest(const Eigen::Vector3d& query, Surroundings& around, double reach) const;
  /// The same for several, nearest first. False if there are too few.
  using Neighbours = Eigen::Matrix<double, 3, 5>;
  bool findNearest(const Eigen::Vector3d& query, Surroundings& around, Neighbours& found) const;

 private:
  struct Hash {
    std::size_t operator()(const Eigen::Vector3i& voxel) const {
      const auto v = voxel.cast<std::uint32_t>();
      return v.x() * 73856093 ^ v.y() * 19349669 ^ v.z() * 83492791;  // Teschner et al., 2003
    }
  };

  void add(const Points& points, const Pose& pose, const Covariances& covariances);
  Eigen::Vector3i voxelOf(const Eigen::Vector3d& point) const;
  void lookAround(const Eigen::Vector3d& query, Surroundings& around) const;

  double voxel_;
  double range_;
  PCL_RMS_HASH_MAP<Eigen::Vector3i, Surfels, Hash> voxels_;
};

}  // namespace pcl_rms::tools
