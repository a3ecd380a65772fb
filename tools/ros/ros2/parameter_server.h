#pragma once

#include <rclcpp/node.hpp>
#include <vector>

#include "core.h"

namespace pcl_rms::node {

/// Declares a core's parameters on a node that was made without parameter services, and serves
/// them. rclcpp's own services would refuse a value outside a declared range without naming it.
class ParameterServer {
 public:
  ParameterServer(rclcpp::Node& node, Core& core);

 private:
  void declareAll();
  void serveAll();
  template <typename Service, typename Answer>
  void serve(const std::string& name, Answer answer);
  rcl_interfaces::msg::SetParametersResult set(
      const std::vector<rcl_interfaces::msg::Parameter>& changes);

  rclcpp::Node& node_;
  Core& core_;
  rclcpp::Node::OnSetParametersCallbackHandle::SharedPtr on_set_;
  std::vector<rclcpp::ServiceBase::SharedPtr> services_;
};

}  // namespace pcl_rms::node
