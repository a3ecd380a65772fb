#include "recordings/messages.h"

#include <pcl_rms/detail/buffer_access.h>

#include "formats/positions.h"
#include "recordings/livox_message.h"

namespace pcl_rms::tools {
namespace {

/// As ROS 1 spells it.
std::string plainType(std::string_view type) {
  const std::size_t middle = type.find("/msg/");
  return middle != std::string_view::npos ? std::string(type).erase(middle, 4) : std::string(type);
}

bool hasChildFrame(std::string_view type) {
  return plainType(type) == "nav_msgs/Odometry" ||
         plainType(type) == "geometry_msgs/TransformStamped";
}

/// Leaves out, with a note, those that cannot be read.
Fields usableFields(Fields fields, std::uint64_t point_step, Notes& notes) {
  Fields usable;
  std::uint64_t total = 0;
  for (Field& field : fields) {
    field.count = std::max(field.count, 1U);  // Some drivers leave it at 0.
    const bool known = field.datatype >= Field::INT8 && field.datatype <= kUint64;
    const std::uint64_t bytes = known ? sizeOf(field.datatype) * field.count : 0;
    // Two fields may share their bytes, as rgb and rgba do, but a file must not grow without end.
    if (known && field.offset + bytes <= point_step && total + bytes <= 2 * point_step) {
      usable.push_back(field);
      total += bytes;
    } else {
      notes.push_back("dropped field " + quote(field.name) +
                      (known ? ": it does not fit in a point" : ": its type is not known"));
    }
  }
  return usable;
}

}  // namespace

Content contentOf(std::string_view type) {
  const std::string plain = plainType(type);
  if (plain == "sensor_msgs/PointCloud2" || isLivoxType(type)) {
    return Content::Clouds;
  }
  return hasChildFrame(type) || plain == "geometry_msgs/PoseStamped" ||
                 plain == "geometry_msgs/PoseWithCovarianceStamped"
             ? Content::Motion
             : Content::Other;
}

std::string converterFor(std::string_view type) {
  const std::string name = lowerCase(type);
  const auto is = [&](const char* maker, const char* ending) {
    return name.find(maker) != std::string::npos && endsWith(name, ending);
  };
  return is("sensor_msgs", "laserscan")    ? "the package laser_geometry"
         : is("sensor_msgs", "pointcloud") ? "sensor_msgs::convertPointCloudToPointCloud2"
         : is("foxglove", "pointcloud")
             ? "a script with Foxglove's mcap libraries, which copies its fields and data"
         : is("velodyne", "scan")    ? "velodyne_pointcloud's transform node"
         : is("ouster", "packetmsg") ? "ouster_ros's replay launch file"
         : is("pandar", "scan") || is("hesai", "udpframe") || is("hesai", "packet")
             ? "Hesai's ROS driver, set to read packets from a bag"
         : is("nebula", "packets") ? "the Nebula driver"
                                   : "";
}

FramedPose parsePoseMessage(const Message& message) {
  MessageHeader header(message.bytes, message.serialization);
  std::string frames = quote(header.frame);
  if (hasChildFrame(message.type)) {
    frames = quote(header.rest.text()) + " in " + frames;
  }
  Eigen::Matrix<double, 7, 1> values;
  for (int i = 0; i < values.size(); ++i) {
    values[i] = header.rest.number<double>();
  }
  const Eigen::Quaterniond rotation(values.tail<4>());
  if (!values.allFinite() || std::abs(rotation.norm() - 1) > 0.01) {
    throw std::runtime_error("the pose is not a finite position and a unit quaternion");
  }
  return {Eigen::Translation3d(values.head<3>()) * rotation.normalized(), frames};
}

Scan parseCloudMessage(const Message& message, Notes& notes) {
  if (isLivoxType(message.type)) {
    return {LivoxMessage(message.bytes, message.serialization).cloud()};
  }
  ByteReader reader = MessageHeader(message.bytes, message.serialization).rest;
  Scan scan;
  pcl::PCLPointCloud2& cloud = scan.cloud;
  cloud.height = reader.number<std::uint32_t>();
  cloud.width = reader.number<std::uint32_t>();
  for (auto count = reader.number<std::uint32_t>(); count > 0; --count) {
    Field& field = cloud.fields.emplace_back();
    field.name = printable(reader.text());
    field.offset = reader.number<std::uint32_t>();
    field.datatype = reader.number<std::uint8_t>();
    field.count = reader.number<std::uint32_t>();
  }
  cloud.is_bigendian = reader.number<std::uint8_t>();
  cloud.point_step = reader.number<std::uint32_t>();
  cloud.row_step = reader.number<std::uint32_t>();
  const std::string_view data = reader.counted();
  cloud.data.assign(reinterpret_cast<const std::uint8_t*>(data.data()),
                    reinterpret_cast<const std::uint8_t*>(data.data()) + data.size());

  const detail::CloudView view = detail::viewOf(cloud);  // The library's rules for buffers.
  if (view.size == 0) {
    return scanOfFloats({"x", "y", "z"}, {});
  }
  cloud.fields = usableFields(cloud.fields, cloud.point_step, notes);
  coordinateFields(cloud.fields);
  cloud.row_step = cloud.width * cloud.point_step;
  for (std::size_t row = 1; row < cloud.height && view.row_padding > 0; ++row) {
    std::memmove(&cloud.data[row * cloud.row_step], view.point(row * cloud.width), cloud.row_step);
  }
  cloud.data.resize(view.size * cloud.point_step);
  return scan;
}

}  // namespace pcl_rms::tools
