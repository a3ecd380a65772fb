#pragma once

#include <functional>
#include <vector>

#include "cli/command.h"
#include "evaluation/measures.h"
#include "sequence/sequence.h"

namespace pcl_rms::tools {

/// From those of the flags that are given.
OdometrySettings odometrySettings(const Arguments& arguments);

/// Throws if there is nothing to register.
void checkTwoScans(const Sequence& sequence);

/// A scan for registration. An empty file is an empty scan. Throws if it is not in the sensor's
/// frame.
Scan readSensorScan(const Sequence& sequence, std::size_t position);

/// Called after each scan with its position, the scan, and why it could not be read, if so.
using AfterScan = std::function<void(std::size_t, const Scan&, const std::string&)>;

/// Fills the frames of all the runs in one pass over the scans. A scan that cannot be read is
/// bridged, or without `after_scan` is an error. In real time, `clock` tells the milliseconds that
/// a frame took on this computer.
void runOdometry(const Sequence& sequence, std::vector<Run>& runs,
                 const AfterScan& after_scan = nullptr,
                 const std::function<double(const Frame&)>& clock = totalMs);

}  // namespace pcl_rms::tools
