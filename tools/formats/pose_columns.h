#pragma once

#include <array>
#include <optional>

#include "cli/text.h"
#include "formats/stamp.h"

namespace pcl_rms::tools {

/// Where the parts of a pose lie in a row of a time, a position and a quaternion. TUM's by default.
struct PoseColumns {
  /// From the names in a header, if they include x, y and z: as in TUM, EuRoC and `rostopic -p`.
  static std::optional<PoseColumns> fromHeader(const Words& names);

  std::size_t count = 8;
  std::optional<std::size_t> time = 0;
  std::optional<std::size_t> nanoseconds;  ///< To add to the time.
  std::optional<Stamp> time_unit;
  std::array<std::size_t, 3> position{1, 2, 3};
  std::optional<std::array<std::size_t, 4>> quaternion{{4, 5, 6, 7}};  ///< x, y, z, w
};

}  // namespace pcl_rms::tools
