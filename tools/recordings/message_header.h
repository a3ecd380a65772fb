#pragma once
// The start of a serialized message that has a std_msgs/Header. The nodes use it too.

#include <string_view>

#include "recordings/byte_reader.h"

namespace pcl_rms::tools {

enum class Serialization { Ros1, Cdr };

struct MessageHeader {
  /// Takes a message's first bytes or all.
  MessageHeader(std::string_view bytes, Serialization serialization) : rest(bytes) {
    const std::string_view first = rest.take(4);  // ROS 1's sequence number, or CDR's kind.
    if (serialization == Serialization::Cdr) {
      if (first[0] != 0 || (first[1] != 0 && first[1] != 1)) {
        throw std::runtime_error("the message is not plain CDR");
      }
      is_big_endian = first[1] == 0;
      rest = ByteReader::cdr(rest.rest(), is_big_endian);
    }
    nanoseconds = std::int64_t{rest.number<std::uint32_t>()} * 1'000'000'000;
    nanoseconds += rest.number<std::uint32_t>();
    frame = rest.text();
  }

  ByteReader rest;  ///< It stands after the header.
  bool is_big_endian = false;
  std::int64_t nanoseconds = 0;
  std::string_view frame;
};

}  // namespace pcl_rms::tools
