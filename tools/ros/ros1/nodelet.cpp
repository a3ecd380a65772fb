#include <diagnostic_msgs/DiagnosticArray.h>
#include <nodelet/nodelet.h>
#include <ros/callback_queue.h>
#include <sensor_msgs/PointCloud2.h>

#include <optional>
#include <pluginlib/class_list_macros.hpp>

#include "recordings/livox_message.h"
#include "ros1/livox_bytes.h"
#include "ros1/master.h"
#include "ros1/reconfigure.h"

namespace pcl_rms::node {

/// Its callbacks all pass through one queue, and so never run at once.
class SamplerNodelet : public nodelet::Nodelet {
  using Cloud = sensor_msgs::PointCloud2;
  template <typename Message>
  using Event = const ros::MessageEvent<const Message>&;

  void onInit() override {
    ros::NodeHandle& node = getPrivateNodeHandle();
    const std::lock_guard lock(starting_);
    try {
      reconfigure_.emplace(node, core_, [this] { subscribeIfHeard(); });
    } catch (const std::invalid_argument& error) {
      NODELET_FATAL_STREAM(getName() << ": " << error.what());
      throw;
    }
    catchFirstClouds();
    followType();
    diagnostics_ = node.advertise<diagnostic_msgs::DiagnosticArray>("/diagnostics", 1);
    report_timer_ = node.createSteadyTimer(ros::WallDuration(1), [this](const auto& /*event*/) {
      if (diagnostics_.getNumSubscribers() > 0) {
        diagnostics_.publish(core_.status().asDiagnostics<diagnostic_msgs::DiagnosticArray>(
            getName(), ros::Time::now()));
      }
    });
    type_timer_ = node.createSteadyTimer(ros::WallDuration(0.1),
                                         [this](const auto& /*event*/) { followType(); });
  }

  /// A bag starts to play before the output can have its listeners. Those clouds wait in a queue
  /// of their own, in any type. A latched one comes again by itself.
  void catchFirstClouds() {
    constexpr std::size_t kMost = 100;
    ros::SubscribeOptions options;
    options.initByFullCallbackType<Event<LivoxBytes>>(
        "input", kMost, [this](Event<LivoxBytes> event) {
          if (!isLatched(event.getConnectionHeaderPtr())) {
            const LivoxBytes& cloud = *event.getMessage();
            tools::isLivoxType(type_) ? reply(cloud) : replyToSerialized(cloud.bytes);
          }
        });
    options.callback_queue = &first_clouds_;
    options.datatype = options.md5sum = "*";
    options.transport_hints.tcpNoDelay();
    first_input_ = getPrivateNodeHandle().subscribe(options);
  }

  static bool isLatched(const boost::shared_ptr<ros::M_string>& header) {
    return header && header->count("latching") != 0 && header->at("latching") == "1";
  }

  void replyToSerialized(std::string bytes) try {
    ros::serialization::IStream stream(reinterpret_cast<std::uint8_t*>(bytes.data()), bytes.size());
    Cloud cloud;
    ros::serialization::deserialize(stream, cloud);
    reply(cloud);
  } catch (const std::exception& error) {
    NODELET_ERROR_STREAM(getName() << ": dropped a cloud: " << error.what());
  }

  /// The output has the input's type, which only the master knows before a cloud has come.
  void followType() {
    const std::lock_guard lock(starting_);
    if (!type_.empty() && steadySeconds() < next_question_) {
      return;
    }
    next_question_ = steadySeconds() + kQuietTime;
    const ros::Subscriber first_input =
        type_.empty() ? ros::Subscriber() : std::exchange(first_input_, {});
    const bool had_publisher = !state_.type.empty();
    state_.type = publishedType(getPrivateNodeHandle(), "input").value_or(state_.type);
    if (!state_.type.empty() &&
        (state_.type != type_ || !output_ || (state_.is_latched && !had_publisher))) {
      type_ = state_.type;
      state_ = {type_};
      input_.shutdown();
      queue_size_ = 0;
      advertise();
    }
    subscribeIfHeard();
    if (first_input && input_) {
      first_clouds_.callAvailable();
    }
  }

  void advertise() {
    const auto on_listener = [this](const auto& /*link*/) { subscribeIfHeard(); };
    ros::AdvertiseOptions options;
    options.init<Cloud>("output", core_.queueSize(), on_listener, on_listener);
    options.has_header = false;  // Or roscpp would renumber it.
    options.latch = state_.is_latched;
    if (tools::isLivoxType(type_)) {
      options.datatype = type_;
      options.md5sum = LivoxBytes::kChecksum;
      options.message_definition = LivoxBytes::definition(type_);
    }
    output_.shutdown();
    if (takesType(type_)) {
      output_ = getPrivateNodeHandle().advertise(options);
      state_.error = output_ ? "" : "this process already has the output in another type";
    }
  }

  /// A latched input is kept, or it would come and be sampled again for each listener.
  void subscribeIfHeard() {
    const std::lock_guard lock(starting_);
    state_.is_wanted = output_.getNumSubscribers() > 0 || state_.is_latched;
    const std::size_t wanted = state_.is_wanted ? core_.queueSize() : 0;
    try {
      if (wanted != queue_size_ && !first_input_) {
        input_ = wanted == 0                 ? ros::Subscriber()
                 : tools::isLivoxType(type_) ? subscribe<LivoxBytes>(wanted)
                                             : subscribe<Cloud>(wanted);
        queue_size_ = wanted;
        state_.error.clear();
      }
    } catch (const ros::ConflictingSubscriptionException& error) {
      state_.error = error.what();
    }
    core_.setInput(state_);
  }

  template <typename Message>
  ros::Subscriber subscribe(std::size_t queue) {
    ros::SubscribeOptions options;
    options.initByFullCallbackType<Event<Message>>("input", queue, [this](Event<Message> event) {
      next_question_ = steadySeconds() + kQuietTime;
      if (isLatched(event.getConnectionHeaderPtr()) && !std::exchange(state_.is_latched, true)) {
        advertise();
      }
      reply(*event.getMessage());
    });
    options.datatype = type_;
    options.transport_hints.tcpNoDelay();
    return getPrivateNodeHandle().subscribe(options);
  }

  template <typename Message>
  void reply(const Message& input) {
    if (const auto output = boost::make_shared<Message>(); sample(input, *output)) {
      output_.publish(output);
    }
  }
  bool sample(const Cloud& input, Cloud& output) {
    return core_.sample(input, output, input.header.frame_id,
                        static_cast<std::int64_t>(input.header.stamp.toNSec()));
  }
  bool sample(const LivoxBytes& input, LivoxBytes& output) {
    return core_.sampleLivox(input.bytes, tools::Serialization::Ros1, output.bytes);
  }

  /// Seconds after a cloud or an answer in which the master is not asked, and listeners connect.
  static constexpr double kQuietTime = 0.3;

  Core core_{[this](Level level, const std::string& text) {
    NODELET_INFO_STREAM_COND(level == Level::Ok, getName() << ": " << text);
    NODELET_WARN_STREAM_COND(level == Level::Warning, getName() << ": " << text);
    NODELET_ERROR_STREAM_COND(level == Level::Error, getName() << ": " << text);
  }};
  std::recursive_mutex starting_;  ///< A callback may come before onInit has ended.
  Input state_;
  std::string type_;            ///< Of the output. It outlasts the input's publisher.
  std::size_t queue_size_ = 0;  ///< Of the subscription; 0 without one.
  double next_question_ = 0;
  ros::Publisher output_;
  ros::Publisher diagnostics_;
  ros::Subscriber input_;
  ros::CallbackQueue first_clouds_;
  ros::Subscriber first_input_;
  ros::SteadyTimer report_timer_;
  ros::SteadyTimer type_timer_;
  std::optional<Reconfigure> reconfigure_;
};

}  // namespace pcl_rms::node

PLUGINLIB_EXPORT_CLASS(pcl_rms::node::SamplerNodelet, nodelet::Nodelet)
