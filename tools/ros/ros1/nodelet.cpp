#include <diagnostic_msgs/DiagnosticArray.h>
#include <nodelet/nodelet.h>
#include <sensor_msgs/PointCloud2.h>

#include <optional>
#include <pluginlib/class_list_macros.hpp>

#include "ros1/reconfigure.h"

namespace pcl_rms::node {

/// Its callbacks all pass through one queue, and so never run at once.
class SamplerNodelet : public nodelet::Nodelet {
  using Cloud = sensor_msgs::PointCloud2;

  void onInit() override {
    ros::NodeHandle& node = getPrivateNodeHandle();
    const std::lock_guard lock(starting_);
    reconfigure_.emplace(node, core_, [this] { subscribeIfHeard(); });
    const auto on_listener = [this](const ros::SingleSubscriberPublisher& /*link*/) {
      subscribeIfHeard();
    };
    output_ = node.advertise<Cloud>("output", core_.queueSize(), on_listener, on_listener);
    diagnostics_ = node.advertise<diagnostic_msgs::DiagnosticArray>("/diagnostics", 1);
    timer_ = node.createWallTimer(ros::WallDuration(1),
                                  [this](const ros::WallTimerEvent& /*event*/) { report(); });
  }

  void subscribeIfHeard() {
    const std::lock_guard lock(starting_);
    const std::size_t wanted = output_.getNumSubscribers() > 0 ? core_.queueSize() : 0;
    if (wanted != std::exchange(queue_size_, wanted)) {
      input_ = wanted == 0
                   ? ros::Subscriber()
                   : getPrivateNodeHandle().subscribe("input", wanted, &SamplerNodelet::sample,
                                                      this, ros::TransportHints().tcpNoDelay());
    }
  }

  void sample(const Cloud::ConstPtr& input) {
    const Cloud::Ptr output(new Cloud);
    if (const std::string error = core_.sample(*input, *output); error.empty()) {
      output_.publish(output);
    } else {
      NODELET_ERROR_THROTTLE(5, "dropped a cloud: %s", error.c_str());
    }
  }

  void report() {
    if (diagnostics_.getNumSubscribers() > 0) {
      diagnostic_msgs::DiagnosticArray array;
      array.header.stamp = ros::Time::now();
      core_.status().fill(array.status.emplace_back(), getName());
      diagnostics_.publish(array);
    }
  }

  Core core_;
  std::mutex starting_;         ///< A listener may connect before onInit has stored the publisher.
  std::size_t queue_size_ = 0;  ///< Of the subscription; 0 without one.
  ros::Publisher output_;
  ros::Publisher diagnostics_;
  ros::Subscriber input_;
  ros::WallTimer timer_;
  std::optional<Reconfigure> reconfigure_;
};

}  // namespace pcl_rms::node

PLUGINLIB_EXPORT_CLASS(pcl_rms::node::SamplerNodelet, nodelet::Nodelet)
