#pragma once
// The types of a pcl::PCLPointField. The nodes use it too.

#include <pcl/PCLPointField.h>

#include <cstdint>
#include <cstring>
#include <stdexcept>
#include <string>

namespace pcl_rms::tools {

using Field = pcl::PCLPointField;

// PCL has these two only from 1.13.
constexpr std::uint8_t kInt64 = 9;
constexpr std::uint8_t kUint64 = 10;

template <typename Visit>
auto withType(std::uint8_t datatype, const Visit& visit) {
  // clang-format off
  switch (datatype) {
    case Field::INT8: return visit(std::int8_t{});
    case Field::UINT8: return visit(std::uint8_t{});
    case Field::INT16: return visit(std::int16_t{});
    case Field::UINT16: return visit(std::uint16_t{});
    case Field::INT32: return visit(std::int32_t{});
    case Field::UINT32: return visit(std::uint32_t{});
    case kInt64: return visit(std::int64_t{});
    case kUint64: return visit(std::uint64_t{});
    case Field::FLOAT32: return visit(float{});
    case Field::FLOAT64: return visit(double{});
    default: throw std::runtime_error("unknown field type " + std::to_string(datatype));
  }
  // clang-format on
}

inline std::size_t sizeOf(std::uint8_t datatype) {
  return withType(datatype, [](auto value) { return sizeof value; });
}

inline double loadValue(std::uint8_t datatype, const std::uint8_t* from) {
  return withType(datatype, [&](auto value) {
    std::memcpy(&value, from, sizeof value);
    return static_cast<double>(value);
  });
}

}  // namespace pcl_rms::tools
