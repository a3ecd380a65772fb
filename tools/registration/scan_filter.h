#pragma once

#include <optional>
#include <vector>

#include "sampling/method.h"

namespace pcl_rms::tools {

/// Milliseconds spent in filters.
struct FilterTime {
  double filtering = 0;
  double not_counted = 0;  ///< Work that a user's system would not do for each scan.
};

/// What stands before a registration: one of the library's samplers, or pcl::VoxelGrid.
class ScanFilter {
 public:
  explicit ScanFilter(const MethodSpec& method);

  /// The points kept of the scan, or of `subset`. Adds to the time.
  const Points& filter(const Scan& scan, FilterTime& time,
                       const std::vector<int>* subset = nullptr);
  /// Of those points: the sampler's if `handed`, and else, as for VoxelGrid, GICP's own estimate.
  /// Only the first counts as filtering.
  Covariances covariances(bool handed, FilterTime& time) const;

 private:
  MethodSpec method_;
  std::optional<Method> sampler_;
  Points points_;
};

}  // namespace pcl_rms::tools
