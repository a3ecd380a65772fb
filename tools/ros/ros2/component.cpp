#include <diagnostic_msgs/msg/diagnostic_array.hpp>
#include <rclcpp_components/register_node_macro.hpp>
#include <sensor_msgs/msg/point_cloud2.hpp>

#include "ros2/parameter_server.h"

namespace pcl_rms {

/// Its callbacks are all in the node's default group, and so never run at once.
class SamplerNode : public rclcpp::Node {
 public:
  explicit SamplerNode(rclcpp::NodeOptions options)
      : Node("sampler", options.start_parameter_services(false)),
        parameters_(*this, core_, [this] { subscribe(); }),
        // Reliable, since a best-effort publisher would not reach a reliable subscriber.
        output_(create_publisher<Cloud>("output", core_.queueSize())),
        diagnostics_(create_publisher<Diagnostics>("/diagnostics", 1)),
        timer_(create_wall_timer(std::chrono::seconds(1), [this] { report(); })) {
    subscribe();
  }

 private:
  using Cloud = sensor_msgs::msg::PointCloud2;
  using Diagnostics = diagnostic_msgs::msg::DiagnosticArray;

  void subscribe() {
    if (const std::size_t wanted = core_.queueSize();
        wanted != std::exchange(queue_size_, wanted)) {
      input_ = create_subscription<Cloud>(
          "input", rclcpp::SensorDataQoS().keep_last(wanted),
          [this](const Cloud::ConstSharedPtr& cloud) { sample(*cloud); });
    }
  }

  void sample(const Cloud& input) {
    auto output = std::make_unique<Cloud>();
    if (const std::string error = core_.sample(input, *output); error.empty()) {
      output_->publish(std::move(output));
    } else {
      RCLCPP_ERROR_THROTTLE(get_logger(), steady_, 5000, "dropped a cloud: %s", error.c_str());
    }
  }

  void report() {
    if (diagnostics_->get_subscription_count() > 0) {
      Diagnostics array;
      array.header.stamp = now();
      core_.status().fill(array.status.emplace_back(), get_fully_qualified_name());
      diagnostics_->publish(array);
    }
  }

  node::Core core_;
  rclcpp::Clock steady_{RCL_STEADY_TIME};
  std::size_t queue_size_ = 0;
  rclcpp::Subscription<Cloud>::SharedPtr input_;
  node::ParameterServer parameters_;
  rclcpp::Publisher<Cloud>::SharedPtr output_;
  rclcpp::Publisher<Diagnostics>::SharedPtr diagnostics_;
  rclcpp::TimerBase::SharedPtr timer_;
};

}  // namespace pcl_rms

RCLCPP_COMPONENTS_REGISTER_NODE(pcl_rms::SamplerNode)
