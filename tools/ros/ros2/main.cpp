// The executable that rclcpp_components would generate aborts if a node refuses its parameters.

#include <rclcpp/rclcpp.hpp>

namespace pcl_rms {
rclcpp::Node::SharedPtr makeSamplerNode();
}

int main(int argc, char** argv) {
  bool has_started = false;
  try {
    rclcpp::init(argc, argv);
    has_started = true;
    rclcpp::spin(pcl_rms::makeSamplerNode());
  } catch (const std::exception& error) {
    if (rclcpp::shutdown() ||
        !has_started) {  // After an interrupt, any call of rclcpp's may throw.
      RCLCPP_FATAL(rclcpp::get_logger("sampler"), "%s", error.what());
      return 1;
    }
  }
  rclcpp::shutdown();
}
