#pragma once

#include <rclcpp/node.hpp>
#include <vector>

#include "core.h"

namespace pcl_rms::node {

/// Declares a core's parameters on a node that was made without parameter services, and serves
/// them. rclcpp's own services would refuse a value outside a declared range without naming it.
class ParameterServer {
 public:
  /// Throws as Core::start does.
  ParameterServer(rclcpp::Node& node, Core& core);

 private:
  void declareAll();
  void serveAll();
  template <typename Service, typename Answer>
  void serve(const std::string& name, Answer answer);
  using Changes = std::vector<rcl_interfaces::msg::Parameter>;
  /// Makes some changes of a request, which came under the settings `before`.
  rcl_interfaces::msg::SetParametersResult set(const Changes& changes, const Changes& request,
                                               const Settings& before);

  rclcpp::Node& node_;
  Core& core_;
  rclcpp::Node::OnSetParametersCallbackHandle::SharedPtr on_set_;
  std::vector<rclcpp::ServiceBase::SharedPtr> services_;
};

}  // namespace pcl_rms::node
