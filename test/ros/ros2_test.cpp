// Against the installed node, which ros2.sh has launched, and the component in a container.

#include <pcl_rms/sampler_factory.h>

#include <composition_interfaces/srv/load_node.hpp>
#include <diagnostic_msgs/msg/diagnostic_array.hpp>
#include <rclcpp/rclcpp.hpp>
#include <sensor_msgs/msg/point_cloud2.hpp>

#include "support/clouds.h"
#include "support/errors.h"
#include "support/messages.h"
#include "support/serializer.h"

namespace pcl_rms::test {
namespace {

using namespace std::chrono_literals;
using Message = sensor_msgs::msg::PointCloud2;

Message stampedCloud(const Shape& shape) {
  auto message = messageOf<Message>(shape);
  message.header.frame_id = "lidar";
  message.header.stamp.set__sec(1'700'000'000).set__nanosec(123'456'789);
  return message;
}

class Ros2 : public testing::Test {
 protected:
  Ros2() { connect("/points", "/points_sampled"); }

  template <typename Condition>
  bool eventually(const Condition& holds, int hundredths = 6000) {
    for (int i = 0; i < hundredths && !holds(); ++i) {
      std::this_thread::sleep_for(10ms);
      rclcpp::spin_some(node);
    }
    return holds();
  }

  void connect(const std::string& input, const std::string& output,
               const rclcpp::QoS& qos = rclcpp::SensorDataQoS()) {
    publisher = node->create_publisher<Message>(input, qos);
    subscriber = node->create_subscription<Message>(
        output, 10, [this](const Message& m) { replies.push_back(m); });
  }

  /// Sent until it is answered, since sensor data may be dropped.
  Message replyTo(Message message) {
    message.header.stamp.sec += ++sent;
    const auto answered = [&] {
      return !replies.empty() && replies.back().header == message.header;
    };
    for (int i = 0; i < 120 && !answered(); ++i) {
      publisher->publish(message);
      eventually(answered, 50);
    }
    EXPECT_TRUE(answered());
    return answered() ? replies.back() : Message();
  }

  /// Loads a sampler with the topics NAME/input and NAME/output into the container.
  void load(const std::string& name, const std::vector<rclcpp::Parameter>& parameters,
            const std::string& error = "", bool is_within_process = false) {
    using Load = composition_interfaces::srv::LoadNode;
    const auto client = node->create_client<Load>("/container/_container/load_node");
    ASSERT_TRUE(client->wait_for_service(60s));
    const auto request = std::make_shared<Load::Request>();
    request->set__package_name("pcl_rms")
        .set__plugin_name("pcl_rms::SamplerNode")
        .set__node_namespace(name);
    for (const rclcpp::Parameter& parameter : parameters) {
      request->parameters.push_back(parameter.to_parameter_msg());
    }
    request->extra_arguments.push_back(
        rclcpp::Parameter("use_intra_process_comms", is_within_process).to_parameter_msg());
    auto response = client->async_send_request(request);
    ASSERT_EQ(rclcpp::spin_until_future_complete(node, response, 60s),
              rclcpp::FutureReturnCode::SUCCESS);
    const auto answer = response.get();
    EXPECT_EQ(answer->success, error.empty());
    EXPECT_THAT(answer->error_message, HasSubstr(error));
  }

  bool isInputReliable(const std::string& topic) {
    EXPECT_TRUE(eventually([&] { return node->count_subscribers(topic) == 1; }));
    return node->get_subscriptions_info_by_topic(topic).at(0).qos_profile().reliability() ==
           rclcpp::ReliabilityPolicy::Reliable;
  }

  rclcpp::Node::SharedPtr node = std::make_shared<rclcpp::Node>("tests");
  std::vector<Message> replies;
  int sent = 0;
  rclcpp::Publisher<Message>::SharedPtr publisher;
  rclcpp::Subscription<Message>::SharedPtr subscriber;
};

TEST_F(Ros2, RepliesAsTheLibraryDoesAlsoAfterABadCloudAndToAnEmptyOne) {
  const Message message = stampedCloud(yard());
  const Indices wanted = sampleOf(*makeSampler<Point>("rms", {{"leaf", "0.3"}}), cloudOf(yard()));
  EXPECT_TRUE(replyTo(message).data == bytesAt(message, wanted));
  Message broken = message;
  broken.data.resize(100);
  publisher->publish(broken);
  EXPECT_EQ(replyTo(stampedCloud({})).width, 0U);
  EXPECT_EQ(replyTo(message).fields, message.fields);
}

TEST_F(Ros2, DeclaresItsParametersAndChangesThemLive) {
  rclcpp::SyncParametersClient client(node, "/sampler");
  ASSERT_TRUE(client.wait_for_service(60s));
  const auto lambda = client.describe_parameters({"lambda"}).at(0);
  EXPECT_THAT(lambda.description, HasSubstr("entropy"));
  EXPECT_EQ(lambda.floating_point_range.at(0).to_value, 1);
  EXPECT_THAT(client.list_parameters({}, 0).names, testing::Contains("max_queue_size"));
  EXPECT_EQ(client.get_parameter_types({"bins"}).at(0), rclcpp::PARAMETER_INTEGER);

  const auto refusals = client.set_parameters({{"lambda", 7.0}, {"method", "rsm"}, {"lamda", 0.1}});
  EXPECT_EQ(refusals.at(0).reason, "lambda is 7; the valid range is 0 to 1");
  EXPECT_THAT(refusals.at(1).reason, HasSubstr("valid are: rms"));
  EXPECT_FALSE(refusals.at(2).successful);
  EXPECT_EQ(client.get_parameter<double>("lambda"), 0.004);

  EXPECT_TRUE(client
                  .set_parameters_atomically({{"method", "balanced"},
                                              {"points", 77},
                                              {"normals", true},
                                              {"leaf_size", 1},
                                              {"max_queue_size", 9}})
                  .successful);
  const Message reply = replyTo(stampedCloud(yard()));
  EXPECT_EQ(std::pair(reply.width, reply.fields.back().name),
            std::pair(77U, std::string("curvature")));
  client.set_parameters({{"method", "rms"}, {"normals", false}, {"leaf_size", 0.3}});
}

TEST_F(Ros2, WarnsOfADegenerateScene) {
  replyTo(stampedCloud(corridor()));
  std::string warning;
  const auto diagnostics = node->create_subscription<diagnostic_msgs::msg::DiagnosticArray>(
      "/diagnostics", 10, [&](const diagnostic_msgs::msg::DiagnosticArray& array) {
        const auto& status = array.status.at(0);
        warning =
            status.name == "/sampler: sampling" && status.level == 1 ? status.message : warning;
      });
  eventually([&] { return !warning.empty(); });
  EXPECT_THAT(warning, HasSubstr("a move along"));
}

TEST_F(Ros2, LoadsIntoAContainerThatOutlivesABadParameter) {
  load("/refused", {{"lambda", -1}}, "lambda is -1");
  load("/loaded", {{"max_points", 50},
                   {"sensor", std::vector<std::int64_t>{64, 1024, 30}},
                   {"leaf_size", std::vector{0.2, 0.3, 0.4}},
                   {"max_range", HUGE_VAL},
                   {"lamda", 1}});
  connect("/loaded/input", "/loaded/output");
  EXPECT_EQ(replyTo(stampedCloud(yard())).width, 50U);
  rclcpp::SyncParametersClient client(node, "/loaded/sampler");
  ASSERT_TRUE(client.wait_for_service(60s));
  EXPECT_EQ(client.get_parameter<std::string>("leaf_sides"), "0.2,0.3,0.4");
  EXPECT_EQ(client.get_parameter<std::string>("sensor"), "64,1024,30");
  client.set_parameters({{"leaf_sides", "1,1,9"}, {"leaf_size", 0.5}});  // As a dump has them.
  EXPECT_EQ(client.get_parameter<std::string>("leaf_sides"), "1,1,9");
  client.set_parameters({{"leaf_size", 0.6}, {"leaf_sides", "1,1,9"}});
  EXPECT_EQ(client.get_parameter<std::string>("leaf_sides"), "");
}

TEST_F(Ros2, TakesItsLaunchFilesArguments) {
  rclcpp::SyncParametersClient client(node, "/configured");
  ASSERT_TRUE(client.wait_for_service(60s));
  EXPECT_EQ(client.get_parameter<int>("points"), 321);
  EXPECT_TRUE(client.get_parameter<bool>("use_sim_time"));
  EXPECT_EQ(client.get_parameter<double>("leaf_size"), 0.7);
}

TEST_F(Ros2, IsLaunchedIntoANamespaceOfARunningContainer) {
  connect("/robot/points", "/robot/points_sampled");
  EXPECT_EQ(replyTo(stampedCloud(yard())).width, 123U);
  rclcpp::SyncParametersClient client(node, "/robot/inside");
  ASSERT_TRUE(client.wait_for_service(60s));
  EXPECT_EQ(client.get_parameter<double>("leaf_size"), 0.7);
}

TEST_F(Ros2, SubscribesBeforeAnyPublisherIsKnown) {
  load("/awaiting", {{"input_type", "livox_ros_driver2/msg/CustomMsg"}});
  for (const auto& [topic, type] : {std::pair("/a", "sensor_msgs/msg/PointCloud2"),
                                    {"/awaiting/input", "livox_ros_driver2/msg/CustomMsg"}}) {
    ASSERT_TRUE(eventually([&, name = topic] { return node->count_subscribers(name) == 1; }));
    EXPECT_EQ(node->get_subscriptions_info_by_topic(topic).at(0).topic_type(), type);
  }
  subscriber = node->create_subscription<Message>(
      "/b", 10, [this](const Message& m) { replies.push_back(m); });
  publisher = node->create_publisher<Message>("/a", 10);
  ASSERT_TRUE(eventually([&] { return publisher->get_subscription_count() == 1; }));
  publisher->publish(stampedCloud(yard()));
  EXPECT_TRUE(eventually([&] { return !replies.empty(); }, 500)) << "the only cloud was lost";
}

TEST_F(Ros2, KeepsAllOfATopicWithinAProcess) {
  load("/all",
       {{"qos_overrides./all/input.subscription.history", "keep_all"},
        {"qos_overrides./all/output.publisher.history", "keep_all"}},
       "", true);
  connect("/all/input", "/all/output");
  EXPECT_GT(replyTo(stampedCloud(yard())).width, 0U);
}

TEST_F(Ros2, AnswersEveryFullSizeScanOfAReliablePublisherAndWarnsWhenItStops) {
  load("/full", {});
  connect("/full/input", "/full/output", 10);
  EXPECT_TRUE(isInputReliable("/full/input"));
  ASSERT_TRUE(eventually([&] { return subscriber->get_publisher_count() > 0; }));
  Message message = stampedCloud(yard(1, 180'000, 30));  // 2.5 MB.
  for (std::size_t i = 0; i < 30; ++i) {
    ++message.header.stamp.sec;
    publisher->publish(message);
    ASSERT_TRUE(eventually([&] { return replies.size() > i; }, 1000)) << i;
  }
  bool warned = false;
  const auto diagnostics = node->create_subscription<diagnostic_msgs::msg::DiagnosticArray>(
      "/diagnostics", 10, [&](const diagnostic_msgs::msg::DiagnosticArray& array) {
        const auto& status = array.status.at(0);
        warned = warned || (status.name == "/full/sampler: sampling" && status.level == 1 &&
                            status.message.find("no cloud has come") != std::string::npos);
      });
  EXPECT_TRUE(eventually([&] { return warned; }));
  connect("/full/input", "/full/output");
  EXPECT_GT(replyTo(stampedCloud(yard())).width, 0U) << "from a best-effort publisher";
}

TEST_F(Ros2, LetsAParameterOrAnOverrideChooseTheReliability) {
  load("/asked", {{"reliability", "best_effort"}});
  load("/overridden",
       {{"qos_overrides./overridden/input.subscription.reliability", "best_effort"}});
  for (const std::string name : {"/asked", "/overridden"}) {
    connect(name + "/input", name + "/output", 10);
    EXPECT_FALSE(isInputReliable(name + "/input")) << name;
  }
}

TEST_F(Ros2, AnswersALivoxInItsOwnType) {
  load("/livox", {});
  const std::string type = "livox_ros_driver2/msg/CustomMsg";
  const Shape shape = yard();
  const std::string bytes = livoxMessage(shape, firstIndices(shape.size()), true);
  rclcpp::SerializedMessage message(bytes.size());
  std::memcpy(message.get_rcl_serialized_message().buffer, bytes.data(), bytes.size());
  message.get_rcl_serialized_message().buffer_length = bytes.size();
  std::string reply;
  const auto sender = node->create_generic_publisher("/livox/input", type, 10);
  const auto receiver = node->create_generic_subscription(
      "/livox/output", type, 10, [&](std::shared_ptr<rclcpp::SerializedMessage> m) {
        reply.assign(reinterpret_cast<const char*>(m->get_rcl_serialized_message().buffer),
                     m->size());
      });
  for (int i = 0; i < 120 && reply.empty(); ++i) {
    sender->publish(message);
    eventually([&] { return !reply.empty(); }, 50);
  }
  const std::string wanted =
      livoxMessage(shape, sampleOf(pcl::RMSFilter<Point>(), cloudOf(shape)), true);
  ASSERT_GE(reply.size(), wanted.size());  // The transport may pad it.
  EXPECT_TRUE(reply.substr(4, wanted.size() - 4) == wanted.substr(4));
}

}  // namespace
}  // namespace pcl_rms::test

int main(int argc, char** argv) {
  testing::InitGoogleTest(&argc, argv);
  rclcpp::init(argc, argv);
  const int status = RUN_ALL_TESTS();
  rclcpp::shutdown();
  return status;
}
