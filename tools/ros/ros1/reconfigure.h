#pragma once

#include <dynamic_reconfigure/Reconfigure.h>
#include <ros/ros.h>

#include <functional>

#include "core.h"

namespace pcl_rms::node {

/// Starts a core with its parameters from the parameter server, and serves them to
/// dynamic_reconfigure's clients. Its own server needs a class generated from a second list of
/// parameters, and clamps a bad value where this one refuses it.
class Reconfigure {
 public:
  /// `changed` is called after each request. Throws as Core::start does.
  Reconfigure(const ros::NodeHandle& node, Core& core, std::function<void()> changed);

 private:
  /// To the parameter server and to the clients.
  dynamic_reconfigure::Config publish();
  bool serve(dynamic_reconfigure::Reconfigure::Request& request,
             dynamic_reconfigure::Reconfigure::Response& response);

  ros::NodeHandle node_;
  Core& core_;
  std::function<void()> changed_;
  ros::Publisher descriptions_;
  ros::Publisher updates_;
  ros::ServiceServer service_;
};

}  // namespace pcl_rms::node
