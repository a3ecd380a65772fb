#pragma once

#include <string>
#include <vector>

#include "evaluation/measures.h"
#include "sequence/sequence.h"

namespace pcl_rms::tools {

/// What runs are scored against: the ground truth, or else the run without a sampler.
struct Reference {
  /// `runs` are of just those scans that have true poses, if any have. Adds a note if the ground
  /// truth's rotations do not go with the sensor's motion.
  Reference(const Sequence& sequence, const std::vector<Run>& runs, Notes& notes);

  const char* name() const { return is_truth ? "ground truth" : "unsampled run"; }

  Poses poses;
  bool is_truth;
  /// If not, only the positions count, and only the aligned APE means anything.
  bool is_oriented = true;
  bool is_lost = false;  ///< It is a run, and that lost track.
};

/// Marks a run as lost at each step that is a metre or 10 degrees off an oriented ground truth.
void markLost(Run& run, const Reference& reference);

/// Why the rotations of a sequence's ground truth are not the sensor's, if a run over its first
/// scans shows that plainly.
std::optional<std::string> whyNotOriented(const Sequence& sequence,
                                          const OdometrySettings& settings);

}  // namespace pcl_rms::tools
