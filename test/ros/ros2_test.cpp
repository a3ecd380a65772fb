// Against the installed node, which ros2.sh has launched, and the component in a container.

#include <pcl_rms/sampler_factory.h>

#include <composition_interfaces/srv/load_node.hpp>
#include <diagnostic_msgs/msg/diagnostic_array.hpp>
#include <rclcpp/rclcpp.hpp>
#include <sensor_msgs/msg/point_cloud2.hpp>

#include "support/clouds.h"
#include "support/errors.h"
#include "support/messages.h"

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

  void connect(const std::string& input, const std::string& output) {
    publisher = node->create_publisher<Message>(input, rclcpp::SensorDataQoS());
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
        warning = array.status.at(0).level == 1 ? array.status[0].message : warning;
      });
  eventually([&] { return !warning.empty(); });
  EXPECT_THAT(warning, HasSubstr("a move along"));
}

TEST_F(Ros2, LoadsIntoAContainerDespiteABadParameter) {
  using Load = composition_interfaces::srv::LoadNode;
  const auto client = node->create_client<Load>("/container/_container/load_node");
  ASSERT_TRUE(client->wait_for_service(60s));
  const auto request = std::make_shared<Load::Request>();
  request->set__package_name("pcl_rms")
      .set__plugin_name("pcl_rms::SamplerNode")
      .set__node_name("loaded");
  request->parameters = {rclcpp::Parameter("max_points", 50).to_parameter_msg(),
                         rclcpp::Parameter("lambda", -1).to_parameter_msg()};
  auto response = client->async_send_request(request);
  ASSERT_EQ(rclcpp::spin_until_future_complete(node, response, 60s),
            rclcpp::FutureReturnCode::SUCCESS);
  EXPECT_EQ(response.get()->error_message, "");
  connect("/input", "/output");
  EXPECT_EQ(replyTo(stampedCloud(yard())).width, 50U);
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
