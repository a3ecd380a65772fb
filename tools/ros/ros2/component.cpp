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
    followInput();
  }

 private:
  using Cloud = sensor_msgs::msg::PointCloud2;
  using Diagnostics = diagnostic_msgs::msg::DiagnosticArray;

  std::string resolved(const std::string& topic) {
    return get_node_topics_interface()->resolve_topic_name(topic);
  }

  // A best-effort subscription loses most large clouds, and a reliable one gets none from a
  // best-effort publisher. So it is made only once there is a publisher to match.
  void followInput() {
    const auto publishers = get_publishers_info_by_topic("input");
    std::string type;
    bool is_reliable = true;
    bool is_latched = !publishers.empty();
    for (const auto& one : publishers) {
      type = type == advertised_.first && node::takesType(type) ? type : one.topic_type();
      is_reliable &= one.qos_profile().reliability() == rclcpp::ReliabilityPolicy::Reliable;
      is_latched &= one.qos_profile().durability() == rclcpp::DurabilityPolicy::TransientLocal;
    }
    const node::Settings settings = core_.settings();
    const std::string asked = settings.get("reliability");
    rclcpp::QoS qos(settings.get<std::int64_t>("max_queue_size"));
    qos = is_latched ? qos.transient_local() : qos;
    node::Input state{type, true, is_latched};
    try {
      if (node::takesType(type)) {
        connect(type, qos, asked == "auto" ? is_reliable : asked == "reliable");
      } else if (!std::exchange(has_new_cloud_, false)) {
        input_.reset();  // Or a driver in this process could not come back with another type.
      }
    } catch (const std::runtime_error& error) {
      state.error = "cannot take " + type + "; is its workspace sourced, and has nothing in this " +
                    "process the input or output in another type? " + error.what();
    }
    core_.setInput(state);
  }

  /// The output comes a turn before the input, so that its subscribers get the first cloud too. It
  /// is reliable, since a best-effort publisher would not reach a reliable subscriber.
  void connect(const std::string& type, rclcpp::QoS qos, bool is_reliable) {
    const bool is_livox = tools::isLivoxType(type);
    if (const std::pair wanted(type, qos.durability()); wanted != advertised_) {
      advertised_ = {};
      input_.reset();
      output_.reset();
      qos = node::withOverrides(*this, resolved("output"), "publisher", qos);
      output_ =
          is_livox ? rclcpp::PublisherBase::SharedPtr(create_generic_publisher("output", type, qos))
                   : create_publisher<Cloud>("output", qos,
                                             betweenProcessesIf<rclcpp::PublisherOptions>(qos));
      advertised_ = wanted;
      return;
    }
    qos = is_reliable ? qos : qos.best_effort();
    if (std::exchange(subscribed_, qos) == qos && input_) {
      return;
    }
    input_.reset();
    qos = node::withOverrides(*this, resolved("input"), "subscription", qos);
    if (is_livox) {
      input_ = create_generic_subscription(
          "input", type, qos,
          // NOLINTNEXTLINE(performance-unnecessary-value-param): Jazzy goes by the exact signature
          [this](std::shared_ptr<rclcpp::SerializedMessage> cloud) { sample(*cloud); });
    } else {
      input_ = create_subscription<Cloud>(
          "input", qos, [this](const Cloud::ConstSharedPtr& cloud) { sample(*cloud); },
          betweenProcessesIf<rclcpp::SubscriptionOptions>(qos));
    }
  }

  /// Humble cannot latch a topic within a process.
  template <typename Options>
  static Options betweenProcessesIf(const rclcpp::QoS& qos) {
    Options options;
    if (qos.durability() == rclcpp::DurabilityPolicy::TransientLocal) {
      options.use_intra_process_comm = rclcpp::IntraProcessSetting::Disable;
    }
    return options;
  }

  void sample(const Cloud& input) {
    has_new_cloud_ = true;
    auto output = std::make_unique<Cloud>();
    const std::int64_t stamp =
        input.header.stamp.sec * std::int64_t{1'000'000'000} + input.header.stamp.nanosec;
    const auto publisher = std::dynamic_pointer_cast<rclcpp::Publisher<Cloud>>(output_);
    if (core_.sample(input, *output, input.header.frame_id, stamp) && publisher) {
      publisher->publish(std::move(output));
    }
  }

  void sample(const rclcpp::SerializedMessage& input) {
    has_new_cloud_ = true;
    const auto* start = reinterpret_cast<const char*>(input.get_rcl_serialized_message().buffer);
    const auto publisher = std::dynamic_pointer_cast<rclcpp::GenericPublisher>(output_);
    std::string bytes;
    if (core_.sampleLivox({start, input.size()}, tools::Serialization::Cdr, bytes) && publisher) {
      rclcpp::SerializedMessage output(bytes.size());
      std::memcpy(output.get_rcl_serialized_message().buffer, bytes.data(), bytes.size());
      output.get_rcl_serialized_message().buffer_length = bytes.size();
      publisher->publish(output);
    }
  }

  void log(node::Level level, const std::string& text) {
    RCLCPP_WARN_EXPRESSION(get_logger(), level == node::Level::Warning, "%s", text.c_str());
    RCLCPP_ERROR_EXPRESSION(get_logger(), level == node::Level::Error, "%s", text.c_str());
  }

  void report() {
    if (diagnostics_->get_subscription_count() > 0) {
      diagnostics_->publish(
          core_.status().asDiagnostics<Diagnostics>(get_fully_qualified_name(), now()));
    }
  }

  node::Core core_{[this](node::Level level, const std::string& text) { log(level, text); },
                   {{"reliability",
                     "",
                     "of the input; auto is reliable if all its publishers are",
                     std::string("auto"),
                     0,
                     0,
                     {"auto", "reliable", "best_effort"}}}};
  std::pair<std::string, rclcpp::DurabilityPolicy> advertised_{};  ///< The output's type first.
  rclcpp::QoS subscribed_{1};
  bool has_new_cloud_ = false;  ///< Since the last turn without a publisher.
  rclcpp::SubscriptionBase::SharedPtr input_;
  node::ParameterServer parameters_;
  rclcpp::PublisherBase::SharedPtr output_;
  rclcpp::Publisher<Diagnostics>::SharedPtr diagnostics_;
  rclcpp::TimerBase::SharedPtr report_timer_;
  rclcpp::TimerBase::SharedPtr link_timer_;
};

__attribute__((visibility("default"))) rclcpp::Node::SharedPtr makeSamplerNode() {
  return std::make_shared<SamplerNode>(rclcpp::NodeOptions());
}

}  // namespace pcl_rms

RCLCPP_COMPONENTS_REGISTER_NODE(pcl_rms::SamplerNode)
