#pragma once

#include "sequence/sequence.h"

namespace pcl_rms::tools {

struct TruthOptions {
  Path poses;        ///< A text file or a recording; empty for none.
  Path calibration;  ///< A KITTI calib.txt, `none`, or empty to look beside the scans and poses.
  Stamp time_offset = 0;  ///< Added to the poses' times.
  std::string topic{};    ///< Of the poses, if they are in a recording.
};

/// Adds the times, the calibration and the true poses that lie beside a sequence or are named.
/// Timed poses are interpolated at the scans' times, and others are paired with them row by row.
void addGroundTruth(Sequence& sequence, const TruthOptions& options, Notes& notes);

}  // namespace pcl_rms::tools
