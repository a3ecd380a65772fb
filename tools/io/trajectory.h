#pragma once
// Poses in KITTI form (a row-major 3 x 4 matrix a line) and TUM form (time, position, x y z w).

#include <Eigen/Geometry>
#include <string>
#include <string_view>
#include <vector>

namespace pcl_rms::tools {

using Pose = Eigen::Isometry3d;
using Poses = std::vector<Pose>;

struct Trajectory {
  Poses poses;
  std::vector<double> times;  ///< Empty in KITTI form.
};

/// Tells the form from the number of columns. Errors name the line.
Trajectory parseTrajectory(std::string_view bytes);
/// The `Tr` of a KITTI calib.txt, which takes LiDAR coordinates to the camera's.
Pose parseCalibration(std::string_view bytes);
/// KITTI's times.txt: seconds, one a line.
std::vector<double> parseTimes(std::string_view bytes);

std::string formatKitti(const Poses& poses);
std::string formatTum(const Trajectory& trajectory);

/// The same motion as seen by another sensor on the body; `to_other` takes coordinates to it.
Poses changeFrame(Poses poses, const Pose& to_other);
/// The poses relative to the first.
Poses fromFirst(Poses poses);

}  // namespace pcl_rms::tools
