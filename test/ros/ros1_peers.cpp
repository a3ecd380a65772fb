#include <diagnostic_msgs/DiagnosticArray.h>
#include <ros/ros.h>
#include <ros/topic_manager.h>
#include <sensor_msgs/LaserScan.h>
#include <sensor_msgs/PointCloud2.h>

#include "peers.h"
#include "ros/ros1/livox_bytes.h"

namespace pcl_rms::test {
struct AnyBytes : node::LivoxBytes {};
}  // namespace pcl_rms::test

ROS_IMPLEMENT_SIMPLE_TOPIC_TRAITS(pcl_rms::test::AnyBytes, "*", "*", "")
template <>
struct ros::serialization::Serializer<pcl_rms::test::AnyBytes>
    : Serializer<pcl_rms::node::LivoxBytes> {};

namespace pcl_rms::test {
namespace {

template <typename Options>
void setType(Type type, Options& options) {
  const auto set = [&](const auto& message) {
    options.datatype = ros::message_traits::datatype(message);
    options.md5sum = ros::message_traits::md5sum(message);
  };
  type == Type::Cloud   ? set(sensor_msgs::PointCloud2())
  : type == Type::Livox ? set(node::LivoxBytes())
                        : set(sensor_msgs::LaserScan());
}

}  // namespace

const bool kIsRos2 = false;

Driver publish(const std::string& topic, Type type, bool is_latched) {
  ros::AdvertiseOptions options;
  options.init<AnyBytes>(topic, 100);
  setType(type, options);
  options.message_definition = "\n";  // Or roscpp warns.
  options.latch = is_latched;
  return [publisher = ros::NodeHandle().advertise(options)](const std::string& bytes) {
    publisher.publish(AnyBytes{{bytes}});
  };
}

std::shared_ptr<void> subscribe(const std::string& topic, Type type, bool /*is_latched*/,
                                const std::function<void(const std::string&)>& take) {
  ros::SubscribeOptions options;
  options.init<AnyBytes>(topic, 100, [take](const auto& message) { take(message->bytes); });
  setType(type, options);
  return std::make_shared<ros::Subscriber>(ros::NodeHandle().subscribe(options));
}

std::shared_ptr<void> watchStatuses(
    const std::function<void(const std::string&, int, const std::string&)>& take) {
  using Array = diagnostic_msgs::DiagnosticArray;
  return std::make_shared<ros::Subscriber>(
      ros::NodeHandle().subscribe<Array>("/diagnostics", 100, [take](const Array::ConstPtr& array) {
        take(array->status.at(0).name, array->status[0].level, textOf(array->status[0]));
      }));
}

bool hasPublisher(const std::string& topic) {
  ros::master::V_TopicInfo topics;
  ros::master::getTopics(topics);
  return std::any_of(topics.begin(), topics.end(), [&](auto& one) { return one.name == topic; });
}

bool isHeard(const std::string& topic) {
  return ros::TopicManager::instance()->getNumSubscribers(topic) > 0;
}

void spin() { ros::spinOnce(); }

}  // namespace pcl_rms::test
