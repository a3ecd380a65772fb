// The executable that rclcpp_components would generate aborts if a node refuses its parameters.

#include <rclcpp/rclcpp.hpp>

namespace pcl_rms {
rclcpp::Node::SharedPtr makeSamplerNode();
}

int main(int argc, char** argv) try {
  rclcpp::init(argc, argv);
  rclcpp::spin(pcl_rms::makeSamplerNode());
  rclcpp::shutdown();
} catch (const std::exception& error) {
  RCLCPP_FATAL(rclcpp::get_logger("sampler"), "%s", error.what());
  rclcpp::shutdown();
  return 1;
}
