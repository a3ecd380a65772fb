#pragma once

#include <pcl_rms/detail/registration/coarse_parts.h>

#include "registration/odometry.h"

namespace pcl_rms::tools {

/// Finds and judges the step between two scans without a good guess, by the library's coarse stage.
class ScanPair {
 public:
  /// `size` is the side of a map's voxel that suits the scene.
  ScanPair(const Scan& before, const Scan& now, const OdometrySettings& settings, double size);

  /// Whether both scans have enough voxels.
  bool canTell() const { return can_tell_; }
  /// To the fit that is next to the start.
  Pose descend(const Pose& start, bool is_near) const;
  /// The guess, unless a step within 6 sizes and so many degrees of yaw fits clearly better.
  Pose searchStep(const Pose& guess, int degrees = 30) const;
  /// By more than chance would give.
  bool favours(const Pose& first, const Pose& second) const { return lead(first, second) > 3; }
  /// The share of the points, mostly off the ground, that the step lays on the earlier scan's
  /// surfaces. 1 if they are too few to tell.
  double overlap(const Pose& step) const;
  /// Whether much of it lies there, and most of what holds each direction where they overlap.
  bool fits(const Pose& step) const;

 private:
  /// In standard deviations of chance.
  double lead(const Pose& first, const Pose& second) const;
  /// The few steps about the guess that put the most upright points in occupied cells.
  Poses likelySteps(const Pose& guess, int degrees) const;

  double size_;
  bool can_tell_;
  Points before_;
  Points upright_;              ///< Some hundreds that are not on level surfaces.
  detail::FitProblem problem_;  ///< The library's probes, and those.
};

}  // namespace pcl_rms::tools
