#include <cstring>
#include <diagnostic_msgs/msg/diagnostic_array.hpp>
#include <rclcpp/rclcpp.hpp>

#include "peers.h"

namespace pcl_rms::test {
namespace {

/// It lasts while something publishes or subscribes, and so ends before rclcpp does.
rclcpp::Node::SharedPtr peer() {
  static std::weak_ptr<rclcpp::Node> last;
  auto node = last.expired() ? std::make_shared<rclcpp::Node>("peers") : last.lock();
  last = node;
  return node;
}

template <typename Held>
std::shared_ptr<void> withPeer(rclcpp::Node::SharedPtr node, Held held) {
  return std::make_shared<std::pair<rclcpp::Node::SharedPtr, Held>>(node, held);
}

std::string nameOf(Type type) {
  return type == Type::Cloud   ? "sensor_msgs/msg/PointCloud2"
         : type == Type::Livox ? "livox_ros_driver2/msg/CustomMsg"
                               : "sensor_msgs/msg/LaserScan";
}

rclcpp::QoS qosOf(bool is_latched) { return is_latched ? rclcpp::QoS(1).transient_local() : 100; }

}  // namespace

const bool kIsRos2 = true;

Driver publish(const std::string& topic, Type type, bool is_latched) {
  const auto node = peer();
  return [node, publisher = node->create_generic_publisher(topic, nameOf(type), qosOf(is_latched))](
             const std::string& bytes) {
    rclcpp::SerializedMessage message(bytes.size());
    std::memcpy(message.get_rcl_serialized_message().buffer, bytes.data(), bytes.size());
    message.get_rcl_serialized_message().buffer_length = bytes.size();
    publisher->publish(message);
  };
}

std::shared_ptr<void> subscribe(const std::string& topic, Type type, bool is_latched,
                                const std::function<void(const std::string&)>& take) {
  const auto node = peer();
  return withPeer(node,
                  node->create_generic_subscription(
                      topic, nameOf(type), qosOf(is_latched),
                      [take](std::shared_ptr<rclcpp::SerializedMessage> m) {
                        take({reinterpret_cast<const char*>(m->get_rcl_serialized_message().buffer),
                              m->size()});
                      }));
}

std::shared_ptr<void> watchStatuses(
    const std::function<void(const std::string&, int, const std::string&)>& take) {
  using Array = diagnostic_msgs::msg::DiagnosticArray;
  const auto node = peer();
  return withPeer(node,
                  node->create_subscription<Array>("/diagnostics", 100, [take](const Array& array) {
                    take(array.status.at(0).name, array.status[0].level, textOf(array.status[0]));
                  }));
}

bool hasPublisher(const std::string& topic) { return peer()->count_publishers(topic) > 0; }

bool isHeard(const std::string& topic) { return peer()->count_subscribers(topic) > 0; }

void spin() {
  rclcpp::executors::SingleThreadedExecutor executor;
  executor.add_node(peer());
  executor.spin_all(std::chrono::milliseconds(50));
}

}  // namespace pcl_rms::test
