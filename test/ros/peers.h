#pragma once
// What robot_test.cpp needs of a ROS. Messages are their serialized bytes.

#include <functional>
#include <memory>
#include <string>

namespace pcl_rms::test {

enum class Type { Cloud, Livox, LaserScan };

/// Whether messages are in CDR, as in ROS 2.
extern const bool kIsRos2;

/// These publish, subscribe or watch for as long as the result is held.
using Driver = std::function<void(const std::string& bytes)>;
Driver publish(const std::string& topic, Type type, bool is_latched = false);
std::shared_ptr<void> subscribe(const std::string& topic, Type type, bool is_latched,
                                const std::function<void(const std::string& bytes)>& take);
/// `text` has the summary and the values.
std::shared_ptr<void> watchStatuses(
    const std::function<void(const std::string& name, int level, const std::string& text)>& take);

bool hasPublisher(const std::string& topic);
/// Whether a subscriber has connected to this process's driver.
bool isHeard(const std::string& topic);
/// Runs the callbacks that are due.
void spin();

/// Of a diagnostic_msgs/DiagnosticStatus.
template <typename Status>
std::string textOf(const Status& status) {
  std::string text = status.message;
  for (const auto& value : status.values) {
    text += "\n" + value.key + "=" + value.value;
  }
  return text;
}

}  // namespace pcl_rms::test
