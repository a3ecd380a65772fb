#pragma once

#include <optional>
#include <vector>

#include "evaluation/measures.h"

namespace pcl_rms::tools {

/// Tells from the scans alone when a run has lost track. It follows them with a GICP of its own,
/// and where a run disagrees, the scans' surfaces decide who is right.
class Witness {
 public:
  /// Takes the scene's scale and limits from this run.
  explicit Witness(const Run& like);

  /// Call it for every scan, once the runs have their frame of it. Sets that frame's `lost`.
  void see(const Scan& scan, std::optional<Stamp> stamp, std::vector<Run>& runs);

 private:
  /// A scan that later ones are compared with.
  struct Anchor {
    Scan scan;
    std::size_t position;
    Pose pose;
  };

  OdometrySettings settings_;
  Odometry odometry_;
  std::optional<Anchor> last_;
  /// Some scans back, so that a run that stands still while the sensor creeps is noticed too.
  std::optional<Anchor> earlier_;
};

}  // namespace pcl_rms::tools
