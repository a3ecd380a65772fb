#pragma once
// The motion during a scan.

#include <optional>
#include <string>
#include <vector>

#include "formats/scan.h"
#include "formats/trajectory.h"

namespace pcl_rms::tools {

/// When each point of a scan was measured.
struct Sweep {
  /// From the field `asked`, or `SECONDS+NANOSECONDS` for two, or else those that drivers write.
  /// The unit is whichever of seconds, milli-, micro- and nanoseconds makes the sweep last 1 ms to
  /// 1 s. A few times far from the others are not believed.
  static Sweep of(const Scan& scan, std::optional<Stamp> stamp, const std::string& asked = "");

  bool isKnown() const { return problem.empty(); }

  std::string field;             ///< Empty if the scan has none.
  std::string problem;           ///< Why the times are of no use, if so.
  std::vector<float> seconds{};  ///< From the middle of the sweep.
  double duration = 0;
  double middle =
      0;  ///< Seconds after the scan's stamp; after its first point if that is not known.
};

/// From 0 to 1: all but the widest gap between the points' azimuths.
double shareOfTurn(const Scan& scan);

/// That share of a motion at constant speeds.
Pose shareOf(const Pose& motion, double share);

/// Moves every point to where the sensor would have seen it in the middle of the sweep, if it makes
/// the motion `step` in `interval` seconds.
void deskew(Scan& scan, const Sweep& sweep, const Pose& step, double interval);

}  // namespace pcl_rms::tools
