#include <diagnostic_msgs/msg/diagnostic_array.hpp>
#include <rclcpp/typesupport_helpers.hpp>
#include <rclcpp_components/register_node_macro.hpp>
#include <sensor_msgs/msg/point_cloud2.hpp>

#include "recordings/livox_message.h"
#include "ros2/parameter_server.h"
#include "ros2/qos.h"

namespace pcl_rms {

/// Its callbacks are all in the node's default group, and so never run at once.
class SamplerNode : public rclcpp::Node {
 public:
  explicit SamplerNode(rclcpp::NodeOptions options, bool shares_process = true)
      : Node("sampler", options.start_parameter_services(false)),
        may_guess_type_(!shares_process || !isLivoxInstalled() ||
                        std::getenv("ROS_DISCOVERY_SERVER") != nullptr),
        parameters_(*this, core_),
        diagnostics_(create_publisher<Diagnostics>("/diagnostics", 1)),
        report_timer_(
            create_wall_timer(std::chrono::seconds(1), [this] { guarded([&] { report(); }); })),
        link_timer_(create_wall_timer(std::chrono::milliseconds(50),
                                      [this] { guarded([&] { followInput(); }); })) {
    followInput();
  }

 private:
  using Cloud = sensor_msgs::msg::PointCloud2;
  using Diagnostics = diagnostic_msgs::msg::DiagnosticArray;

  static bool isLivoxInstalled() {
    return std::any_of(kTypes.begin() + 2, kTypes.end(), [](const std::string& type) {
      try {
        return rclcpp::get_typesupport_library(type, "rosidl_typesupport_cpp") != nullptr;
      } catch (const std::exception&) {
        return false;
      }
    });
  }

  /// An exception would end a whole container. After an interrupt, any call of rclcpp's may throw.
  void guarded(const std::function<void()>& work) try {
    work();
  } catch (const std::exception& error) {
    if (get_node_base_interface()->get_context()->is_valid()) {
      RCLCPP_ERROR_THROTTLE(get_logger(), log_clock_, 5000, "%s", error.what());
    }
  }

  std::string resolved(const std::string& topic) {
    return get_node_topics_interface()->resolve_topic_name(topic);
  }

  // A best-effort subscription loses most large clouds, and a reliable one gets none from a
  // best-effort publisher, so it follows the publishers. A discovery server tells of those, and a
  // bridge makes them, only once there is a subscription.
  void followInput() {
    const auto publishers = get_publishers_info_by_topic("input");
    std::string type = early_.empty() || !publishers.empty() ? "" : subscribed_.first;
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
    const std::string wanted = type.empty() ? awaitedType(settings.get("input_type")) : type;
    node::Input state{type, true, is_latched};
    try {
      if (node::takesType(type)) {
        advertise(type, qos);
      }
      if (!node::takesType(wanted)) {
        input_ = std::exchange(has_new_cloud_, false) ? input_ : nullptr;
      } else if (!type.empty() || !input_ || subscribed_.first != wanted) {
        subscribe(wanted,
                  (asked == "auto" ? is_reliable : asked == "reliable") ? qos : qos.best_effort());
      }
    } catch (const std::exception& error) {
      state.error = "cannot take " + wanted +
                    "; is its workspace sourced, and has nothing in this " +
                    "process the input or output in another type? " + error.what();
    }
    if (get_node_base_interface()->get_context()->is_valid()) {
      core_.setInput(state);
    }
  }

  /// While no publisher is known; empty for none. In Fast DDS a process has one type for a topic,
  /// so a guess would lock out a Livox driver that is loaded later.
  std::string awaitedType(const std::string& given) const {
    return given != "auto"             ? given
           : !may_guess_type_          ? ""
           : advertised_.first.empty() ? kTypes[1]
                                       : advertised_.first;
  }

  /// Clouds wait for a turn after the output is made, so that its subscribers get the first one
  /// too. It is reliable, since a best-effort publisher would not reach a reliable subscriber.
  void advertise(const std::string& type, rclcpp::QoS qos) {
    const std::pair wanted(type, qos.durability());
    is_output_known_ = wanted == advertised_;
    if (is_output_known_) {
      for (const std::function<void()>& work : std::exchange(early_, {})) {
        guarded(work);
      }
      return;
    }
    advertised_ = {};
    output_.reset();
    qos = node::withOverrides(*this, resolved("output"), "publisher", qos);
    output_ = tools::isLivoxType(type)
                  ? rclcpp::PublisherBase::SharedPtr(create_generic_publisher("output", type, qos))
                  : create_publisher<Cloud>("output", qos,
                                            node::optionsFor<rclcpp::PublisherOptions>(qos));
    advertised_ = wanted;
  }

  void subscribe(const std::string& type, rclcpp::QoS qos) {
    if (const std::pair wanted(type, qos); std::exchange(subscribed_, wanted) == wanted && input_) {
      return;
    }
    input_.reset();
    early_.clear();  // A latched one comes again.
    qos = node::withOverrides(*this, resolved("input"), "subscription", qos);
    const auto options = node::optionsFor<rclcpp::SubscriptionOptions>(qos);
    if (tools::isLivoxType(type)) {
      input_ = create_generic_subscription(
          "input", type, qos,
          // NOLINTNEXTLINE(performance-unnecessary-value-param): Jazzy goes by the exact signature
          [this](std::shared_ptr<const rclcpp::SerializedMessage> cloud) { take(cloud); }, options);
    } else {
      input_ = create_subscription<Cloud>(
          "input", qos, [this](const Cloud::ConstSharedPtr& cloud) { take(cloud); }, options);
    }
  }

  template <typename Pointer>
  void take(const Pointer& cloud) {
    has_new_cloud_ = true;
    const auto work = [this, cloud] { sample(*cloud); };
    if (is_output_known_ && advertised_.first == subscribed_.first) {
      guarded(work);
    } else if (early_.size() < kMostEarly) {
      early_.emplace_back(work);
    }
  }

  void sample(const Cloud& input) {
    auto output = std::make_unique<Cloud>();
    const std::int64_t stamp =
        input.header.stamp.sec * std::int64_t{1'000'000'000} + input.header.stamp.nanosec;
    const auto publisher = std::dynamic_pointer_cast<rclcpp::Publisher<Cloud>>(output_);
    if (core_.sample(input, *output, input.header.frame_id, stamp) && publisher) {
      publisher->publish(std::move(output));
    }
  }

  void sample(const rclcpp::SerializedMessage& input) {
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
    RCLCPP_INFO_EXPRESSION(get_logger(), level == node::Level::Ok, "%s", text.c_str());
    RCLCPP_WARN_EXPRESSION(get_logger(), level == node::Level::Warning, "%s", text.c_str());
    RCLCPP_ERROR_EXPRESSION(get_logger(), level == node::Level::Error, "%s", text.c_str());
  }

  void report() {
    if (diagnostics_->get_subscription_count() > 0) {
      diagnostics_->publish(
          core_.status().asDiagnostics<Diagnostics>(get_fully_qualified_name(), now()));
    }
  }

  static constexpr std::size_t kMostEarly = 100;
  static inline const std::vector<std::string> kTypes{
      "auto", "sensor_msgs/msg/PointCloud2", "livox_ros_driver2/msg/CustomMsg",
      "livox_ros_driver/msg/CustomMsg", "livox_interfaces/msg/CustomMsg"};

  node::Core core_{[this](node::Level level, const std::string& text) { log(level, text); },
                   {{"reliability",
                     "",
                     "of the input; auto is reliable if all its publishers are",
                     std::string("auto"),
                     0,
                     0,
                     {"auto", "reliable", "best_effort"}},
                    {"input_type", "", "what to subscribe as while no publisher is known",
                     kTypes[0], 0, 0, kTypes}}};
  bool may_guess_type_;
  rclcpp::Clock log_clock_{RCL_STEADY_TIME};
  std::pair<std::string, rclcpp::DurabilityPolicy> advertised_{};  ///< The output's type first.
  std::pair<std::string, rclcpp::QoS> subscribed_{"", 1};
  bool is_output_known_ = false;
  std::vector<std::function<void()>> early_;  ///< The work on the clouds that came before that.
  bool has_new_cloud_ = false;                ///< Since the last turn without a publisher.
  rclcpp::SubscriptionBase::SharedPtr input_;
  node::ParameterServer parameters_;
  rclcpp::PublisherBase::SharedPtr output_;
  rclcpp::Publisher<Diagnostics>::SharedPtr diagnostics_;
  rclcpp::TimerBase::SharedPtr report_timer_;
  rclcpp::TimerBase::SharedPtr link_timer_;
};

__attribute__((visibility("default"))) rclcpp::Node::SharedPtr makeSamplerNode() {
  return std::make_shared<SamplerNode>(rclcpp::NodeOptions(), /*shares_process=*/false);
}

}  // namespace pcl_rms

RCLCPP_COMPONENTS_REGISTER_NODE(pcl_rms::SamplerNode)
