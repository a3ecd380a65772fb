// Against the installed nodelet, which ros1.sh has launched from both launch files.

#include <diagnostic_msgs/DiagnosticArray.h>
#include <dynamic_reconfigure/ConfigDescription.h>
#include <dynamic_reconfigure/Reconfigure.h>
#include <pcl_rms/message.h>
#include <pcl_rms/sampler_factory.h>
#include <ros/ros.h>
#include <rosgraph_msgs/Log.h>
#include <sensor_msgs/PointCloud2.h>

#include "ros/ros1/livox_bytes.h"
#include "support/clouds.h"
#include "support/errors.h"
#include "support/messages.h"
#include "support/serializer.h"

namespace pcl_rms::test {
namespace {

using Message = sensor_msgs::PointCloud2;

template <typename Condition>
bool eventually(const Condition& holds) {
  for (int i = 0; i < 6000 && !holds(); ++i) {
    ros::WallDuration(0.01).sleep();
    ros::spinOnce();
  }
  return holds();
}

template <typename M>
ros::Subscriber collect(const std::string& topic, std::vector<M>& into) {
  return ros::NodeHandle().subscribe<M>(topic, 100,
                                        [&](const typename M::ConstPtr& m) { into.push_back(*m); });
}

Message stampedCloud(const Shape& shape) {
  auto message = messageOf<Message>(shape);
  message.header.frame_id = "lidar";
  message.header.stamp = ros::Time(1'700'000'000, 123'456'789);
  return message;
}

class Ros1 : public testing::Test {
 protected:
  void connect(const std::string& input, const std::string& output) {
    publisher = ros::NodeHandle().advertise<Message>(input, 10);
    subscriber = collect(output, replies);
    ASSERT_TRUE(eventually(
        [&] { return publisher.getNumSubscribers() > 0 && subscriber.getNumPublishers() > 0; }));
  }

  Message replyTo(const Message& message) {
    replies.clear();
    publisher.publish(message);
    return eventually([&] { return !replies.empty(); }) ? replies[0] : Message();
  }

  /// The value that the parameter has afterwards.
  static double reconfigure(const std::string& name, double value) {
    dynamic_reconfigure::Reconfigure call;
    call.request.config.doubles.emplace_back().name = name;
    call.request.config.doubles[0].value = value;
    EXPECT_TRUE(ros::service::call("/sampler/set_parameters", call));
    for (const auto& parameter : call.response.config.doubles) {
      if (parameter.name == name) {
        return parameter.value;
      }
    }
    return NAN;
  }

  std::ptrdiff_t logged(const std::string& text) const {
    return std::count_if(log.begin(), log.end(),
                         [&](const auto& l) { return l.msg.find(text) != std::string::npos; });
  }

  std::vector<Message> replies;
  std::vector<rosgraph_msgs::Log> log;
  ros::Subscriber log_subscriber = collect("/rosout", log);
  ros::Publisher publisher;
  ros::Subscriber subscriber;
};

TEST_F(Ros1, RepliesAsTheLibraryDoesWithTheExactStampAndOnlyWhileHeard) {
  connect("/points", "/points_sampled");
  const Message message = stampedCloud(yard());
  const Message reply = replyTo(message);
  EXPECT_EQ(reply.header.stamp, message.header.stamp);
  EXPECT_EQ(reply.header.frame_id, "lidar");
  EXPECT_EQ(reply.fields, message.fields);
  EXPECT_TRUE(reply.data == bytesAt(message, sampleOf(*makeSampler<Point>("rms", {{"leaf", "0.3"}}),
                                                      cloudOf(yard()))));
  subscriber.shutdown();
  EXPECT_TRUE(eventually([&] { return publisher.getNumSubscribers() == 0; }));
}

TEST_F(Ros1, TakesAGoodParameterAndRefusesABadOne) {
  connect("/points", "/points_sampled");
  std::vector<dynamic_reconfigure::ConfigDescription> descriptions;
  const ros::Subscriber described = collect("/sampler/parameter_descriptions", descriptions);
  ASSERT_TRUE(
      eventually([&] { return !descriptions.empty() && log_subscriber.getNumPublishers() >= 3; }));
  EXPECT_GT(descriptions[0].groups.at(0).parameters.size(), 15U);
  EXPECT_EQ(reconfigure("lambda", 0.02), 0.02);
  EXPECT_EQ(reconfigure("lambda", 7), 0.02);
  EXPECT_TRUE(eventually([&] { return logged("lambda is 7; the valid range is 0 to 1") > 0; }));
  EXPECT_EQ(
      replyTo(stampedCloud(yard())).width,
      sampleOf(*makeSampler<Point>("rms", {{"leaf", "0.3"}, {"lambda", "0.02"}}), cloudOf(yard()))
          .size());
  reconfigure("lambda", 0.004);
}

TEST_F(Ros1, GoesOnAfterBadCloudsAndAnswersAnEmptyOne) {
  connect("/points", "/points_sampled");
  ASSERT_TRUE(eventually([&] { return log_subscriber.getNumPublishers() >= 3; }));
  Message broken = stampedCloud(yard());
  broken.data.resize(100);
  publisher.publish(broken);
  publisher.publish(broken);
  const Message reply = replyTo(stampedCloud({}));
  EXPECT_EQ(std::pair(reply.header.frame_id, reply.width), std::pair(std::string("lidar"), 0U));
  eventually([&] { return logged("too few for") > 0; });
  EXPECT_GT(replyTo(stampedCloud(yard())).width, 1000U);
  EXPECT_EQ(logged("too few for"), 1);
}

TEST_F(Ros1, WarnsOfADegenerateScene) {
  connect("/points", "/points_sampled");
  replyTo(stampedCloud(corridor()));
  std::vector<diagnostic_msgs::DiagnosticArray> arrays;
  const ros::Subscriber diagnostics = collect("/diagnostics", arrays);
  const auto own = [&] {
    return std::find_if(arrays.begin(), arrays.end(),
                        [](const auto& a) { return a.status.at(0).name == "/sampler: sampling"; });
  };
  ASSERT_TRUE(eventually([&] { return own() != arrays.end(); }));
  EXPECT_EQ(own()->status[0].level, diagnostic_msgs::DiagnosticStatus::WARN);
  EXPECT_THAT(own()->status[0].message, HasSubstr("a move along"));
  EXPECT_EQ(own()->status[0].values.at(0).value, "36000");
}

TEST_F(Ros1, TakesTheNamesOfTheAuthorsSoftware) {
  connect("/theirs", "/theirs_filtered");
  const Message message = stampedCloud(yard());
  const auto same = makeSampler<Point>(
      "rms", {{"lambda", "0.01"}, {"bins", "7"}, {"leaf", "0.25"}, {"output-leaf", "0.6"}});
  EXPECT_TRUE(replyTo(message).data == bytesAt(message, sampleOf(*same, cloudOf(yard()))));
}

TEST_F(Ros1, TakesValuesAsPeopleTypeThemAndPclRossLimits) {
  connect("/typed_in", "/typed_out");
  const Message message = stampedCloud(yard());
  const auto same = makeSampler<Point>("rms", {{"leaf", "0.2,0.3,0.5"}, {"sensor", "64,1024,30"}});
  const pcl::IndicesPtr within(new Indices);
  const Shape shape = yard();
  for (const int i : firstIndices(shape.size())) {
    within->insert(within->end(), shape[i][2] >= 0 && shape[i][2] <= 1 ? 1 : 0, i);
  }
  same->setIndices(within);
  EXPECT_TRUE(replyTo(message).data == bytesAt(message, sampleOf(*same, cloudOf(shape))));
  EXPECT_EQ(static_cast<std::uint32_t>(ros::param::param("/typed/seed", 0)), 4'000'000'000U);
}

TEST_F(Ros1, FollowsALivoxThatStartsLaterUnderTheAuthorsOwnCommand) {
  const std::string input = "/uav1/os_cloud_nodelet/points_processed";
  ASSERT_TRUE(ros::service::waitForService("/uav1/rms_nodelet_top/set_parameters", 60'000));
  const Shape shape = yard();
  std::vector<node::LivoxBytes> livox_replies;
  subscriber = ros::NodeHandle().subscribe<node::LivoxBytes>(
      input + "_filtered", 1, [&](const auto& m) { livox_replies.push_back(*m); });
  ros::AdvertiseOptions options;
  options.init<node::LivoxBytes>(input, 1);
  options.datatype = "livox_ros_driver2/CustomMsg";
  options.message_definition = node::LivoxBytes::definition(options.datatype);
  publisher = ros::NodeHandle().advertise(options);
  ASSERT_TRUE(eventually([&] { return publisher.getNumSubscribers() > 0; }));
  publisher.publish(node::LivoxBytes{livoxMessage(shape, firstIndices(shape.size()), false)});
  ASSERT_TRUE(eventually([&] { return !livox_replies.empty(); }));
  EXPECT_TRUE(livox_replies[0].bytes ==
              livoxMessage(shape, sampleOf(pcl::RMSFilter<Point>(), cloudOf(shape)), false));
}

TEST(Ros1Callback, AsTheManualShowsItKeepsTheNanoseconds) {
  const Message message = stampedCloud(Shape{{0, 0, 0}} + yard());
  Message reply;
#include "snippets/ros.inc"
  EXPECT_EQ(reply.header, message.header);
  EXPECT_EQ(reply.width, sampleOf(pcl::RMSFilter<Point>(), cloudOf(yard())).size());
}

}  // namespace
}  // namespace pcl_rms::test

int main(int argc, char** argv) {
  testing::InitGoogleTest(&argc, argv);
  ros::init(argc, argv, "tests");
  const ros::NodeHandle alive;
  ROS_INFO("started");  // So that this is one of the publishers of /rosout.
  return RUN_ALL_TESTS();
}
