#pragma once
// The nodes use it too.

#include <algorithm>
#include <array>
#include <cstdint>
#include <cstring>
#include <stdexcept>
#include <string_view>

#include "cli/text.h"

namespace pcl_rms::tools {

/// Takes numbers and runs of bytes off a buffer, and throws rather than pass its end.
class ByteReader {
 public:
  explicit ByteReader(std::string_view bytes) : rest_(bytes), size_(bytes.size()) {}

  /// CDR's numbers are aligned to their size from the buffer's start, and of either byte order.
  static ByteReader cdr(std::string_view bytes, bool big_endian) {
    ByteReader reader(bytes);
    reader.aligned_ = true;
    reader.swapped_ = big_endian;
    return reader;
  }

  std::string_view rest() const { return rest_; }

  std::string_view take(std::uint64_t count) {
    if (count > rest_.size()) {
      throw std::runtime_error("a size of " + toText(count) + " bytes is more than the " +
                               toText(rest_.size()) + " that remain");
    }
    const std::string_view taken = rest_.substr(0, count);
    rest_.remove_prefix(count);
    return taken;
  }

  /// Little-endian, as are the machines that the tools run on.
  template <typename T>
  T number() {
    take(aligned_ ? (rest_.size() - size_) % sizeof(T) : 0);
    std::array<char, sizeof(T)> bytes{};
    take(sizeof(T)).copy(bytes.data(), sizeof(T));
    if (swapped_) {
      std::reverse(bytes.begin(), bytes.end());
    }
    T value;
    std::memcpy(&value, bytes.data(), sizeof value);
    return value;
  }

  /// Bytes after their 32-bit count.
  std::string_view counted() { return take(number<std::uint32_t>()); }
  /// The same, without the zero that ends a string in CDR.
  std::string_view text() {
    const std::string_view bytes = counted();
    return bytes.substr(0, bytes.find('\0'));
  }

 private:
  std::string_view rest_;
  std::size_t size_;
  bool aligned_ = false;
  bool swapped_ = false;
};

enum class Serialization { Ros1, Cdr };

/// The start of a serialized message that has a std_msgs/Header.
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
