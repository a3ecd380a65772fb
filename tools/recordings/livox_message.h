#pragma once
// The CustomMsg of livox_ros_driver and livox_ros_driver2, serialized. The nodes use it too.

#include <pcl/PCLPointCloud2.h>

#include <string>

#include "recordings/byte_reader.h"

namespace pcl_rms::tools {

/// In ROS 1's spelling or ROS 2's. `livox_interfaces` is where the older ROS 2 driver has it.
inline bool isLivoxType(std::string_view type) {
  const std::string_view package = type.substr(0, type.find('/'));
  return type.substr(type.rfind('/') + 1) == "CustomMsg" &&
         (package == "livox_ros_driver" || package == "livox_ros_driver2" ||
          package == "livox_interfaces");
}

/// A view of the bytes, which must outlive it.
class LivoxMessage {
 public:
  LivoxMessage(std::string_view bytes, Serialization serialization)
      : stride_(serialization == Serialization::Cdr ? kPointBytes + 1 : kPointBytes) {
    MessageHeader header(bytes, serialization);
    if (header.is_big_endian) {
      throw std::runtime_error("the CustomMsg is big-endian");
    }
    nanoseconds_ = header.nanoseconds;
    header.rest.number<std::uint64_t>();  // timebase
    // point_num, lidar_id and three spare bytes
    const auto id = static_cast<std::uint8_t>(header.rest.take(8)[4]);
    sensor_ = std::string(header.frame) + " " + std::to_string(id);
    count_ = header.rest.number<std::uint32_t>();
    head_ = bytes.substr(0, bytes.size() - header.rest.rest().size());
    points_ = header.rest.take(bytesOf(count_));
  }

  std::int64_t nanoseconds() const { return nanoseconds_; }
  /// Its frame and its lidar_id.
  const std::string& sensor() const { return sensor_; }

  /// The points, each with the bytes that it has in the message.
  pcl::PCLPointCloud2 cloud() const {
    using Type = pcl::PCLPointField;
    pcl::PCLPointCloud2 cloud;
    cloud.fields = {{"x", 4, Type::FLOAT32, 1},           {"y", 8, Type::FLOAT32, 1},
                    {"z", 12, Type::FLOAT32, 1},          {"offset_time", 0, Type::UINT32, 1},
                    {"reflectivity", 16, Type::UINT8, 1}, {"tag", 17, Type::UINT8, 1},
                    {"line", 18, Type::UINT8, 1}};
    cloud.height = 1;
    cloud.width = count_;
    cloud.point_step = stride_;
    cloud.row_step = count_ * stride_;
    cloud.data.reserve(std::size_t{count_} * stride_);
    cloud.data.assign(points_.begin(), points_.end());
    cloud.data.resize(std::size_t{count_} * stride_);
    return cloud;
  }

  /// The message with only these points of cloud(), and their number as its point_num.
  std::string with(const pcl::PCLPointCloud2& sample) const {
    std::string bytes(head_);
    const std::uint32_t count = sample.width;
    for (const std::size_t from_end : {12, 4}) {
      std::memcpy(&bytes[bytes.size() - from_end], &count, sizeof count);
    }
    return bytes.append(reinterpret_cast<const char*>(sample.data.data()), bytesOf(count));
  }

 private:
  static constexpr std::uint32_t kPointBytes = 19;

  /// CDR pads each point but the last.
  std::uint64_t bytesOf(std::uint64_t count) const {
    return count == 0 ? 0 : (count - 1) * stride_ + kPointBytes;
  }

  std::uint32_t stride_;
  std::uint32_t count_ = 0;
  std::int64_t nanoseconds_ = 0;
  std::string sensor_;
  std::string_view head_;
  std::string_view points_;
};

}  // namespace pcl_rms::tools
