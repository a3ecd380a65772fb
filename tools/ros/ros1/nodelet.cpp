#include <diagnostic_msgs/DiagnosticArray.h>
#include <nodelet/nodelet.h>
#include <ros/master.h>
#include <sensor_msgs/PointCloud2.h>

#include <optional>
#include <pluginlib/class_list_macros.hpp>

#include "recordings/livox_message.h"
#include "ros1/livox_bytes.h"
#include "ros1/reconfigure.h"

namespace pcl_rms::node {

/// Its callbacks all pass through one queue, and so never run at once.
class SamplerNodelet : public nodelet::Nodelet {
  using Cloud = sensor_msgs::PointCloud2;

  void onInit() override {
    ros::NodeHandle& node = getPrivateNodeHandle();
    const std::lock_guard lock(starting_);
    reconfigure_.emplace(node, core_, [this] { subscribeIfHeard(); });
    livox_type_ = publishedLivoxType().value_or("");
    advertise();
    diagnostics_ = node.advertise<diagnostic_msgs::DiagnosticArray>("/diagnostics", 1);
    report_timer_ = node.createWallTimer(
        ros::WallDuration(1), [this](const ros::WallTimerEvent& /*event*/) { report(); });
    type_timer_ = node.createWallTimer(
        ros::WallDuration(0.2), [this](const ros::WallTimerEvent& /*event*/) { followType(); });
  }

  /// Nothing without a publisher, and an empty text if its type is another.
  std::optional<std::string> publishedLivoxType() {
    const std::string input = getPrivateNodeHandle().resolveName("input");
    ros::master::V_TopicInfo topics;
    ros::master::getTopics(topics);
    for (const ros::master::TopicInfo& topic : topics) {
      if (topic.name == input) {
        knows_type_ = true;
        return tools::isLivoxType(topic.datatype) ? topic.datatype : "";
      }
    }
    return std::nullopt;
  }

  /// The output has the input's type, which only the master knows before they are connected.
  void followType() {
    if ((input_ ? input_.getNumPublishers() > 0 : knows_type_) || !ros::master::check()) {
      return;
    }
    if (const auto type = publishedLivoxType(); type && *type != livox_type_) {
      livox_type_ = *type;
      input_.shutdown();
      output_.shutdown();
      queue_size_ = 0;
      advertise();
    }
  }

  void advertise() {
    const auto on_listener = [this](const ros::SingleSubscriberPublisher& /*link*/) {
      subscribeIfHeard();
    };
    ros::AdvertiseOptions options;
    options.init<Cloud>("output", core_.queueSize(), on_listener, on_listener);
    if (!livox_type_.empty()) {
      options.datatype = livox_type_;
      options.md5sum = LivoxBytes::kChecksum;
      options.message_definition = LivoxBytes::definition(livox_type_);
      options.has_header = false;  // Or roscpp would renumber it.
    }
    output_ = getPrivateNodeHandle().advertise(options);
  }

  void subscribeIfHeard() {
    const std::lock_guard lock(starting_);
    const std::size_t wanted = output_.getNumSubscribers() > 0 ? core_.queueSize() : 0;
    if (wanted == std::exchange(queue_size_, wanted)) {
      return;
    }
    ros::SubscribeOptions options;
    if (livox_type_.empty()) {
      options.init<Cloud>("input", wanted, [this](const auto& cloud) { sample(*cloud); });
    } else {
      options.init<LivoxBytes>("input", wanted, [this](const auto& cloud) { sample(*cloud); });
      options.datatype = livox_type_;
    }
    options.transport_hints.tcpNoDelay();
    input_ = wanted == 0 ? ros::Subscriber() : getPrivateNodeHandle().subscribe(options);
  }

  void sample(const Cloud& input) {
    const Cloud::Ptr output(new Cloud);
    reply(output,
          core_.sample(input, *output, static_cast<std::int64_t>(input.header.stamp.toNSec())));
  }

  void sample(const LivoxBytes& input) {
    const boost::shared_ptr<LivoxBytes> output(new LivoxBytes);
    reply(output, core_.sampleLivox(input.bytes, tools::Serialization::Ros1, output->bytes));
  }

  template <typename MessagePtr>
  void reply(const MessagePtr& output, const std::string& error) {
    if (error.empty()) {
      output_.publish(output);
    } else {
      NODELET_ERROR_THROTTLE(5, "dropped a cloud: %s", error.c_str());
    }
  }

  void report() {
    if (diagnostics_.getNumSubscribers() > 0) {
      diagnostics_.publish(
          core_.status(input_.getNumPublishers() > 0)
              .asDiagnostics<diagnostic_msgs::DiagnosticArray>(getName(), ros::Time::now()));
    }
  }

  Core core_;
  std::mutex starting_;         ///< A listener may connect before onInit has stored the publisher.
  std::size_t queue_size_ = 0;  ///< Of the subscription; 0 without one.
  std::string livox_type_;      ///< Empty for a PointCloud2.
  bool knows_type_ = false;
  ros::Publisher output_;
  ros::Publisher diagnostics_;
  ros::Subscriber input_;
  ros::WallTimer report_timer_;
  ros::WallTimer type_timer_;
  std::optional<Reconfigure> reconfigure_;
};

}  // namespace pcl_rms::node

PLUGINLIB_EXPORT_CLASS(pcl_rms::node::SamplerNodelet, nodelet::Nodelet)
