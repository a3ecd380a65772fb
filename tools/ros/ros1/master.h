#pragma once
// What a node asks the master.

#include <ros/node_handle.h>

#include <optional>
#include <string>
#include <vector>

#include "parameters.h"

namespace pcl_rms::node {

/// What the parameter server holds for a node, in ROS 1's layout or ROS 2's. Warns of other names.
Values givenValues(const ros::NodeHandle& node, const std::vector<Parameter>& parameters);

/// Empty if the topic has no publisher, and nothing if the master does not answer.
std::optional<std::string> publishedType(const ros::NodeHandle& node, const std::string& topic);

}  // namespace pcl_rms::node
