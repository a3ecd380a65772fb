#pragma once
// A Livox CustomMsg as its bytes, so that neither driver is needed to build the nodelet.

#include <ros/message_traits.h>
#include <ros/serialization.h>

#include <cstring>
#include <string>

namespace pcl_rms::node {

struct LivoxBytes {
  /// The two drivers' types differ only in their package, which the checksum leaves out.
  static constexpr const char* kChecksum = "e4d6829bdfe657cb6c21a746c86b21a6";

  /// What a bag stores of the type.
  static std::string definition(const std::string& type) {
    const std::string rule = "\n" + std::string(80, '=') + "\nMSG: ";
    return "Header header\nuint64 timebase\nuint32 point_num\nuint8 lidar_id\nuint8[3] rsvd\n"
           "CustomPoint[] points\n" +
           rule + "std_msgs/Header\nuint32 seq\ntime stamp\nstring frame_id\n" + rule +
           type.substr(0, type.find('/')) +
           "/CustomPoint\nuint32 offset_time\nfloat32 x\nfloat32 y\nfloat32 z\n"
           "uint8 reflectivity\nuint8 tag\nuint8 line\n";
  }

  std::string bytes;
};

}  // namespace pcl_rms::node

ROS_IMPLEMENT_SIMPLE_TOPIC_TRAITS(pcl_rms::node::LivoxBytes, pcl_rms::node::LivoxBytes::kChecksum,
                                  "livox_ros_driver/CustomMsg", "")

// NOLINTBEGIN(readability-identifier-naming): roscpp's names
template <>
struct ros::serialization::Serializer<pcl_rms::node::LivoxBytes> {
  template <typename Stream>
  static void write(Stream& stream, const pcl_rms::node::LivoxBytes& message) {
    std::memcpy(stream.advance(message.bytes.size()), message.bytes.data(), message.bytes.size());
  }
  template <typename Stream>
  static void read(Stream& stream, pcl_rms::node::LivoxBytes& message) {
    message.bytes.assign(reinterpret_cast<const char*>(stream.getData()), stream.getLength());
  }
  static std::uint32_t serializedLength(const pcl_rms::node::LivoxBytes& message) {
    return message.bytes.size();
  }
};
// NOLINTEND(readability-identifier-naming)
