#pragma once

#include "formats/trajectory.h"
#include "registration/sweep.h"

namespace pcl_rms::tools {

/// That share of a motion at constant speeds.
Pose shareOf(const Pose& motion, double share);

/// Moves every point to where the sensor would have seen it in the middle of the sweep, if it makes
/// the motion `step` in `interval` seconds.
void deskew(Scan& scan, const Sweep& sweep, const Pose& step, double interval);

}  // namespace pcl_rms::tools
