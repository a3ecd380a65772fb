#pragma once

#include "registration/odometry.h"
#include "registration/voxel_map.h"

namespace pcl_rms::tools {

/// A scan's surfaces, for finding and judging the step from another scan without a good guess.
///
/// A spinning sensor draws the same rings on flat ground wherever it is, so closeness of points
/// speaks for standing still. Here a point counts only where a motion takes it off its surface.
class Landmarks {
 public:
  /// How many points lie on the earlier scan's surfaces under only the one step, or the other.
  /// For standing still, a third of that.
  struct Vote {
    /// By more than chance would give.
    bool favoursFirst() const;

    int first = 0;
    int second = 0;
  };

  /// `size` is the side of a map's voxel that suits the scene.
  Landmarks(const Scan& scan, const OdometrySettings& settings, double size);

  /// The step from `before` to this scan: `guess`, unless one within 6 sizes and 30 degrees of yaw
  /// fits clearly better.
  Pose searchStep(const Landmarks& before, const Pose& guess) const;
  Vote vote(const Landmarks& before, const Pose& first, const Pose& second) const;
  /// The share of the points off the ground that the step lays on the earlier scan's surfaces.
  /// Nothing if either scan has too few points to tell.
  std::optional<double> overlap(const Landmarks& before, const Pose& step) const;

 private:
  struct Probe {
    /// The squared length of an offset's part across the surface; in foliage, of nearly all of it.
    double across(const Eigen::Vector3d& offset) const;

    Eigen::Vector3d point;
    Eigen::Matrix3d covariance;
  };

  bool liesOn(const Landmarks& before, const Probe& probe, const Pose& step) const;
  /// The few steps about the guess that put the most upright probes in occupied cells.
  Poses likelySteps(const Landmarks& before, const Pose& guess) const;
  Pose refine(const Landmarks& before, const Pose& guess) const;

  double size_;
  Points points_;
  VoxelMap map_;
  std::vector<Probe> probes_;   ///< An even stride through the points.
  std::vector<Probe> upright_;  ///< The same through those that are not on level surfaces.
};

}  // namespace pcl_rms::tools
