#include "recordings/cloud_message.h"

#include <pcl_rms/detail/buffer_access.h>

#include "formats/positions.h"
#include "recordings/byte_reader.h"

namespace pcl_rms::tools {
namespace {

/// A reader that stands before the stamp.
ByteReader openMessage(std::string_view bytes, Serialization serialization) {
  ByteReader reader(bytes);
  const std::string_view first = reader.take(4);  // ROS 1's sequence number, or CDR's kind.
  if (serialization == Serialization::Ros1) {
    return reader;
  }
  if (first[0] != 0 || (first[1] != 0 && first[1] != 1)) {
    throw std::runtime_error("the message is not plain CDR");
  }
  return ByteReader::cdr(reader.rest(), first[1] == 0);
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

Stamp stampOfMessage(std::string_view bytes, Serialization serialization) {
  ByteReader reader = openMessage(bytes, serialization);
  const Stamp seconds = reader.number<std::uint32_t>();
  return seconds * kSecond + reader.number<std::uint32_t>();
}

Scan parseCloudMessage(std::string_view bytes, Serialization serialization, Notes& notes) {
  ByteReader reader = openMessage(bytes, serialization);
  reader.take(8);    // The stamp.
  reader.counted();  // The frame.
  Scan scan;
  pcl::PCLPointCloud2& cloud = scan.cloud;
  cloud.height = reader.number<std::uint32_t>();
  cloud.width = reader.number<std::uint32_t>();
  for (auto count = reader.number<std::uint32_t>(); count > 0; --count) {
    Field& field = cloud.fields.emplace_back();
    const std::string_view name = reader.counted();
    field.name = printable(name.substr(0, name.find('\0')));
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
