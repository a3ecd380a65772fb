#pragma once

#include <optional>
#include <string>
#include <vector>

#include "formats/scan.h"
#include "formats/trajectory.h"

namespace pcl_rms::tools {

/// When each point of a scan was measured.
struct Sweep {
  /// From a field `time`, `t`, `timestamp`, `time_stamp` or `offset_time`, in whichever of seconds,
  /// milli-, micro- and nanoseconds makes the sweep last 1 ms to 1 s. Nothing if there is no such
  /// field, or all points have the same time.
  static std::optional<Sweep> of(const Scan& scan, std::optional<Stamp> stamp);

  std::string field;
  std::vector<float> seconds;  ///< From the middle of the sweep.
  double duration;
  double middle;  ///< Seconds after the scan's stamp; after its first point if that is not known.
};

/// That share of a motion at constant speeds.
Pose shareOf(const Pose& motion, double share);

/// Moves every point to where the sensor would have seen it in the middle of the sweep, if it makes
/// the motion `step` in `interval` seconds.
void deskew(Scan& scan, const Sweep& sweep, const Pose& step, double interval);

}  // namespace pcl_rms::tools
