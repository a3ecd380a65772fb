#pragma once
// Small writers of recordings, for what no installed program writes.

#include <string>
#include <vector>

#include "formats/stamp.h"
#include "support/messages.h"
#include "support/serializer.h"

namespace pcl_rms::test {

inline std::string counted(const std::string& bytes) {
  return bytesOf<std::uint32_t>(bytes.size()) + bytes;
}

inline std::string serialized(const PlainMessage& message, bool cdr,
                              const std::string& frame = "lidar") {
  Serializer put(cdr, message.header, frame);
  put(message.height);
  put(message.width);
  put(static_cast<std::uint32_t>(message.fields.size()));
  for (const PlainMessage::Field& field : message.fields) {
    put.text(field.name);
    put(field.offset);
    put(field.datatype);
    put(field.count);
  }
  put(message.is_bigendian);
  put(message.point_step);
  put(message.row_step);
  put(static_cast<std::uint32_t>(message.data.size()));
  put.bytes.append(message.data.begin(), message.data.end());
  put(true);
  return put.bytes;
}

inline const std::string kMcapMark = "\x89MCAP0\r\n";

inline std::string mcapRecord(char op, const std::string& content) {
  return op + bytesOf<std::uint64_t>(content.size()) + content;
}

inline std::string mcapTopic(std::uint16_t id, const std::string& name, const std::string& type,
                             bool cdr) {
  return mcapRecord(3, bytesOf(id) + counted(type) + counted("") + counted("")) +
         mcapRecord(4, bytesOf(id) + bytesOf(id) + counted(name) + counted(cdr ? "cdr" : "ros1") +
                           counted(""));
}

inline std::string mcapMessage(std::uint16_t topic, tools::Stamp recorded,
                               const std::string& data) {
  return mcapRecord(5, bytesOf(topic) + bytesOf(0) + bytesOf(recorded) + bytesOf(recorded) + data);
}

inline std::string mcapChunk(const std::string& compression, const std::string& packed,
                             std::uint64_t size, std::uint32_t crc = 0) {
  return mcapRecord(6, std::string(16, '\0') + bytesOf(size) + bytesOf(crc) + counted(compression) +
                           bytesOf<std::uint64_t>(packed.size()) + packed);
}

inline std::string mcapFile(const std::string& records) {
  return kMcapMark + mcapRecord(1, counted("") + counted("")) + records +
         mcapRecord(15, bytesOf(0)) + mcapRecord(2, std::string(20, '\0')) + kMcapMark;
}

}  // namespace pcl_rms::test
