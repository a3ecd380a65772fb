#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "cli/command.h"
#include "io/file.h"
#include "io/scan.h"
#include "io/trajectory.h"
#include "odometry/measures.h"
#include "simulation/worlds.h"

namespace pcl_rms::tools {

/// Scans in time order, read or simulated one at a time.
struct Sequence {
  /// `calibration` is a KITTI calib.txt, "none", or empty to look beside the scans and the poses.
  static Sequence fromFolder(const Path& folder, const Path& ground_truth, const Path& calibration,
                             Notes& notes);
  /// From the operand SCAN_DIR and the flags of sequenceFlags(); notes go to standard error.
  static Sequence fromArguments(const Arguments& arguments);
  static Sequence fromWorld(const World& world);

  std::vector<std::string> names;  ///< One for each scan.
  std::function<Scan(std::size_t)> scan;
  Poses truth;                    ///< Of the LiDAR, from the first scan; empty if unknown.
  std::vector<double> times;      ///< From TUM poses or times.txt, else the scans' numbers.
  std::optional<Pose> to_camera;  ///< If the poses were the camera's.
};

std::vector<Flag> sequenceFlags();
/// From those of the flags that are given.
OdometrySettings odometrySettings(const Arguments& arguments);

/// Fills the frames of all the runs in one pass over the scans.
/// Calls `after_scan` with each scan's position.
void runOdometry(
    const Sequence& sequence, std::vector<Run>& runs,
    const std::function<void(std::size_t)>& after_scan = [](std::size_t /*scan*/) {});

}  // namespace pcl_rms::tools
