#pragma once

#include <optional>
#include <string>
#include <vector>

#include "evaluation/measures.h"

namespace pcl_rms::tools {

/// Watches the scans of a run for signs that they do not suit the flags.
class Hints {
 public:
  explicit Hints(const std::vector<Run>& runs) : runs_(runs) {}

  /// Returns what is to be said of this scan now.
  Notes see(const Scan& scan, bool is_stamped);
  /// What the whole run shows.
  std::optional<std::string> onRun(const Run& run) const;
  /// Why nothing may have been registered.
  std::string onFailure() const;

 private:
  const std::vector<Run>& runs_;
  MethodSpec method_ = runs_[0].method;
  OdometrySettings settings_ = runs_[0].settings;
  std::string first_scan_;  ///< Its size and ranges in words.
  Points middles_;          ///< The median position of each scan's points.
};

}  // namespace pcl_rms::tools
