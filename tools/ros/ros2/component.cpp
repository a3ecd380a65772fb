#include <diagnostic_msgs/msg/diagnostic_array.hpp>
#include <rclcpp_components/register_node_macro.hpp>
#include <sensor_msgs/msg/point_cloud2.hpp>

#include "recordings/livox_message.h"
#include "ros2/parameter_server.h"
#include "ros2/qos.h"

namespace pcl_rms {

/// Its callbacks are all in the node's default group, and so never run at once.
class SamplerNode : public rclcpp::Node {
 public:
  explicit SamplerNode(rclcpp::NodeOptions options)
      : Node("sampler", options.start_parameter_services(false)),
        parameters_(*this, core_),
        diagnostics_(create_publisher<Diagnostics>("/diagnostics", 1)),
        report_timer_(create_wall_timer(std::chrono::seconds(1), [this] { report(); })),
        link_timer_(create_wall_timer(std::chrono::milliseconds(50), [this] { followInput(); })) {
    advertise();
    followInput();
  }

 private:
  using Cloud = sensor_msgs::msg::PointCloud2;
  using Diagnostics = diagnostic_msgs::msg::DiagnosticArray;

  /// What a subscription is made for: whether it is reliable, and its queue.
  using Link = std::pair<bool, std::size_t>;

  std::string resolved(const std::string& topic) {
    return get_node_topics_interface()->resolve_topic_name(topic);
  }

  // A best-effort subscription loses most large clouds, and a reliable one gets none from a
  // best-effort publisher. So it is made only once there is a publisher to match.
  void followInput() {
    const auto publishers = get_publishers_info_by_topic("input");
    if (publishers.empty()) {
      return;
    }
    const std::string& type = publishers[0].topic_type();
    const std::string livox_type = tools::isLivoxType(type) ? type : "";
    const std::string asked = node::textOf(core_.values().at("reliability"));
    const bool all_offer = std::all_of(publishers.begin(), publishers.end(), [](const auto& one) {
      return one.qos_profile().reliability() == rclcpp::ReliabilityPolicy::Reliable;
    });
    const Link link(asked == "auto" ? all_offer : asked == "reliable", core_.queueSize());
    const bool is_other_type = livox_type != std::exchange(livox_type_, livox_type);
    if (link == std::exchange(link_, link) && !is_other_type) {
      return;
    }
    try {
      input_.reset();
      if (is_other_type) {
        advertise();
      }
      subscribe();
    } catch (const std::runtime_error& error) {
      RCLCPP_ERROR(get_logger(), "cannot take %s; source the workspace that defines it: %s",
                   type.c_str(), error.what());
    }
  }

  /// Reliable, since a best-effort publisher would not reach a reliable subscriber.
  void advertise() {
    const auto qos = node::withOverrides(*this, resolved("output"), "publisher", core_.queueSize());
    output_.reset();
    livox_output_.reset();
    if (livox_type_.empty()) {
      output_ = create_publisher<Cloud>("output", qos);
    } else {
      livox_output_ = create_generic_publisher("output", livox_type_, qos);
    }
  }

  void subscribe() {
    rclcpp::QoS qos(link_.second);
    qos = node::withOverrides(*this, input_name_, "subscription",
                              link_.first ? qos : qos.best_effort());
    if (livox_type_.empty()) {
      input_ = create_subscription<Cloud>(
          "input", qos, [this](const Cloud::ConstSharedPtr& cloud) { sample(*cloud); });
    } else {
      input_ = create_generic_subscription(
          "input", livox_type_, qos,
          // NOLINTNEXTLINE(performance-unnecessary-value-param): Jazzy goes by the exact signature
          [this](std::shared_ptr<rclcpp::SerializedMessage> cloud) { sample(*cloud); });
    }
  }

  void sample(const Cloud& input) {
    auto output = std::make_unique<Cloud>();
    const std::int64_t stamp =
        input.header.stamp.sec * std::int64_t{1'000'000'000} + input.header.stamp.nanosec;
    if (succeeded(core_.sample(input, *output, stamp)) && output_) {
      output_->publish(std::move(output));
    }
  }

  void sample(const rclcpp::SerializedMessage& input) {
    const auto* start = reinterpret_cast<const char*>(input.get_rcl_serialized_message().buffer);
    std::string bytes;
    if (succeeded(core_.sampleLivox({start, input.size()}, tools::Serialization::Cdr, bytes)) &&
        livox_output_) {
      rclcpp::SerializedMessage output(bytes.size());
      std::memcpy(output.get_rcl_serialized_message().buffer, bytes.data(), bytes.size());
      output.get_rcl_serialized_message().buffer_length = bytes.size();
      livox_output_->publish(output);
    }
  }

  bool succeeded(const std::string& error) {
    if (!error.empty()) {
      RCLCPP_ERROR_THROTTLE(get_logger(), steady_, 5000, "dropped a cloud: %s", error.c_str());
    }
    return error.empty();
  }

  void report() {
    if (diagnostics_->get_subscription_count() > 0) {
      diagnostics_->publish(core_.status(count_publishers(input_name_) > 0)
                                .asDiagnostics<Diagnostics>(get_fully_qualified_name(), now()));
    }
  }

  node::Core core_{{{"reliability",
                     "",
                     "of the input; auto is reliable if all its publishers are",
                     std::string("auto"),
                     0,
                     0,
                     {"auto", "reliable", "best_effort"}}}};
  rclcpp::Clock steady_{RCL_STEADY_TIME};
  std::string input_name_ = resolved("input");
  std::string livox_type_;  ///< Empty for a PointCloud2.
  Link link_{};
  rclcpp::SubscriptionBase::SharedPtr input_;
  node::ParameterServer parameters_;
  rclcpp::Publisher<Cloud>::SharedPtr output_;
  rclcpp::GenericPublisher::SharedPtr livox_output_;
  rclcpp::Publisher<Diagnostics>::SharedPtr diagnostics_;
  rclcpp::TimerBase::SharedPtr report_timer_;
  rclcpp::TimerBase::SharedPtr link_timer_;
};

}  // namespace pcl_rms

RCLCPP_COMPONENTS_REGISTER_NODE(pcl_rms::SamplerNode)
