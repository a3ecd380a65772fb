#pragma once
// Poses in KITTI form (a row-major 3 x 4 matrix a line) and TUM form (time, position, x y z w).

#include <Eigen/Geometry>
#include <string>
#include <string_view>
#include <vector>

#include "formats/stamp.h"

namespace pcl_rms::tools {

using Pose = Eigen::Isometry3d;
using Poses = std::vector<Pose>;

struct Trajectory {
  Poses poses;
  std::vector<Stamp> times;  ///< Of each pose, or empty.
  /// Whether the times are the numbers of scans, as whole seconds. KITTI-360 gives those.
  bool by_scan_number = false;
  bool has_rotations = true;  ///< False if a header names only positions.
};

/// Tells the form from a header, or else from the number of columns: 8 for TUM, 12 or 16 for a
/// matrix, and one more for a matrix after its time or scan. Errors name the line.
Trajectory parseTrajectory(std::string_view bytes);
/// One pose in any of those forms, or a matrix over several lines. What follows 16 numbers is not
/// read.
Pose parsePose(std::string_view bytes);
/// The `Tr` of a KITTI calib.txt, which takes LiDAR coordinates to the camera's.
Pose parseCalibration(std::string_view bytes);
/// KITTI's times.txt or timestamps.txt: seconds or a date, one a line.
std::vector<Stamp> parseTimes(std::string_view bytes);

std::string formatKitti(const Poses& poses);
std::string formatTum(const Trajectory& trajectory);

/// The same motion as seen by another sensor on the body; `to_other` takes coordinates to it.
Poses changeFrame(Poses poses, const Pose& to_other);
/// The poses relative to the first.
Poses fromFirst(Poses poses);

}  // namespace pcl_rms::tools
