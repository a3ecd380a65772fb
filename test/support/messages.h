#pragma once

#include <cstring>
#include <string>
#include <vector>

#include "support/shapes.h"

namespace pcl_rms::test {

/// The members of sensor_msgs/PointCloud2, without ROS.
struct PlainMessage {
  struct Field {
    std::string name;
    std::uint32_t offset = 0;
    std::uint8_t datatype = 0;
    std::uint32_t count = 0;
  };

  std::int64_t header = 0;
  std::uint32_t height = 0, width = 0;
  std::vector<Field> fields;
  bool is_bigendian = false;
  std::uint32_t point_step = 0, row_step = 0;
  std::vector<std::uint8_t> data;
  bool is_dense = false;
};

/// With 14 bytes a point: its number as `ring`, and then x, y and z, which are not aligned.
template <typename Message>
Message messageOf(const Shape& shape) {
  Message message;
  for (const char* name : {"ring", "x", "y", "z"}) {
    auto& field = message.fields.emplace_back();
    field.name = name;
    field.offset = message.point_step;
    field.datatype = message.point_step == 0 ? 4 : 7;
    field.count = 1;
    message.point_step += message.point_step == 0 ? 2 : 4;
  }
  message.height = 1;
  message.width = shape.size();
  message.row_step = message.width * message.point_step;
  message.data.resize(message.row_step);
  for (std::size_t i = 0; i < shape.size(); ++i) {
    std::memcpy(&message.data[14 * i], &i, 2);
    std::memcpy(&message.data[14 * i + 2], shape[i].data(), 12);
  }
  return message;
}

/// The bytes of those points of a message.
template <typename Message>
std::vector<std::uint8_t> bytesAt(const Message& message, const std::vector<int>& indices) {
  std::vector<std::uint8_t> bytes;
  for (const std::size_t index : indices) {
    const std::uint8_t* point = &message.data[index * message.point_step];
    bytes.insert(bytes.end(), point, point + message.point_step);
  }
  return bytes;
}

}  // namespace pcl_rms::test
