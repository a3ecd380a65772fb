#pragma once

#include <rmw/qos_string_conversions.h>

#include <rclcpp/node.hpp>
#include <string>

namespace pcl_rms::node {

/// With the node's `qos_overrides` for a topic. `end` is "publisher" or "subscription". rclcpp
/// applies them itself only to typed topics, and by declaring parameters that then never change.
inline rclcpp::QoS withOverrides(rclcpp::Node& node, const std::string& topic,
                                 const std::string& end, rclcpp::QoS qos) {
  const std::string prefix = "qos_overrides." + topic + "." + end + ".";
  for (const auto& [name, value] :
       node.get_node_parameters_interface()->get_parameter_overrides()) {
    if (name.compare(0, prefix.size(), prefix) != 0) {
      continue;
    }
    const std::string policy = name.substr(prefix.size());
    const std::string text = rclcpp::to_string(value);
    const auto reliability = rmw_qos_reliability_policy_from_str(text.c_str());
    const auto durability = rmw_qos_durability_policy_from_str(text.c_str());
    const auto history = rmw_qos_history_policy_from_str(text.c_str());
    if (policy == "reliability" && reliability != RMW_QOS_POLICY_RELIABILITY_UNKNOWN) {
      qos.reliability(reliability);
    } else if (policy == "durability" && durability != RMW_QOS_POLICY_DURABILITY_UNKNOWN) {
      qos.durability(durability);
    } else if (policy == "history" && history != RMW_QOS_POLICY_HISTORY_UNKNOWN) {
      qos.history(history);
    } else if (policy == "depth" && value.get_type() == rclcpp::PARAMETER_INTEGER &&
               value.get<int>() > 0) {
      qos.get_rmw_qos_profile().depth = value.get<int>();
    } else {
      RCLCPP_WARN(
          node.get_logger(),
          "%s is %s, and is not used; valid are a reliability, durability, history or depth",
          name.c_str(), text.c_str());
    }
  }
  return qos;
}

/// Within a process, Humble can neither latch a topic nor keep all of its messages.
template <typename Options>
Options optionsFor(const rclcpp::QoS& qos) {
  Options options;
  if (qos.durability() != rclcpp::DurabilityPolicy::Volatile ||
      qos.history() != rclcpp::HistoryPolicy::KeepLast) {
    options.use_intra_process_comm = rclcpp::IntraProcessSetting::Disable;
  }
  options.use_default_callbacks = false;  // They warn of a publisher that is matched a turn later.
  return options;
}

}  // namespace pcl_rms::node
