#pragma once

#include <algorithm>
#include <cstdint>
#include <string>
#include <utility>
#include <vector>

namespace pcl_rms::node {

/// The numbers of diagnostic_msgs/DiagnosticStatus.
enum class Level : std::uint8_t { Ok = 0, Warning = 1, Error = 2 };

struct Status {
  void add(Level its_level, const std::string& text) {
    level = std::max(level, its_level);
    summary += (summary.empty() ? "" : "; ") + text;
  }

  /// A diagnostic_msgs/DiagnosticArray of either ROS.
  template <typename Array, typename Time>
  Array asDiagnostics(const std::string& node, const Time& now) const {
    Array array;
    array.header.stamp = now;
    auto& status = array.status.emplace_back();
    status.level = static_cast<decltype(status.level)>(level);
    status.name = node + ": sampling";
    status.hardware_id = "none";
    status.message = summary;
    for (const auto& [key, value] : values) {
      status.values.emplace_back().key = key;
      status.values.back().value = value;
    }
    return array;
  }

  Level level = Level::Ok;
  std::string summary;
  std::vector<std::pair<std::string, std::string>> values;
};

}  // namespace pcl_rms::node
