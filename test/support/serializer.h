#pragma once

#include <string>
#include <vector>

#include "support/shapes.h"

namespace pcl_rms::test {

template <typename T>
std::string bytesOf(T value) {
  return {reinterpret_cast<const char*>(&value), sizeof value};
}

/// Writes a message that starts with a header, as ROS 1 does or as CDR.
struct Serializer {
  Serializer(bool as_cdr, std::int64_t nanoseconds, const std::string& frame)
      : cdr(as_cdr), bytes(cdr ? std::string("\0\1\0\0", 4) : bytesOf(0)) {
    (*this)(static_cast<std::uint32_t>(nanoseconds / 1'000'000'000));
    (*this)(static_cast<std::uint32_t>(nanoseconds % 1'000'000'000));
    text(frame);
  }

  template <typename T>
  void operator()(T value) {
    bytes.append(cdr ? (4 - bytes.size()) % sizeof value : 0, '\0').append(bytesOf(value));
  }

  void text(const std::string& value) {
    (*this)(static_cast<std::uint32_t>(value.size() + (cdr ? 1 : 0)));
    bytes.append(value).append(cdr ? 1 : 0, '\0');
  }

  bool cdr;
  std::string bytes;
};

/// A Livox CustomMsg of those points of the shape. Each has 5,000 times its index as its time.
inline std::string livoxMessage(const Shape& shape, const std::vector<int>& indices, bool cdr,
                                std::int64_t nanoseconds = 1'700'000'000'123'456'789) {
  Serializer put(cdr, nanoseconds, "livox");
  put(nanoseconds - 7);
  put(static_cast<std::uint32_t>(indices.size()));
  put(0x030201C0);
  put(static_cast<std::uint32_t>(indices.size()));
  for (const int i : indices) {
    put(5000 * i);
    for (const float coordinate : shape[i]) {
      put(coordinate);
    }
    for (const int byte : {i % 251, 16, i % 4}) {
      put(static_cast<std::uint8_t>(byte));
    }
  }
  return put.bytes;
}

}  // namespace pcl_rms::test
