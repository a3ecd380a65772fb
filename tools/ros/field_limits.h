#pragma once

#include <pcl/PCLPointField.h>
#include <pcl_rms/detail/buffer_access.h>

#include <algorithm>
#include <stdexcept>
#include <string>
#include <vector>

namespace pcl_rms::node {

/// The limits on a field that pcl_ros's VoxelGrid has, with its rules at their ends.
struct FieldLimits {
  /// Throws if the cloud has points, and no such field.
  template <typename Message>
  std::vector<int> indicesIn(const Message& cloud) const {
    using Field = pcl::PCLPointField;
    const detail::CloudView view = detail::viewOf(cloud);
    const auto field = std::find_if(cloud.fields.begin(), cloud.fields.end(),
                                    [&](const auto& other) { return other.name == name; });
    std::vector<int> indices;
    bool is_read = view.size == 0;
    const auto read_as = [&](std::uint8_t datatype, auto value) {
      if (field != cloud.fields.end() && field->datatype == datatype &&
          std::size_t{field->offset} + sizeof value <= view.point_step) {
        is_read = true;
        for (std::size_t i = 0; i < view.size; ++i) {
          std::memcpy(&value, view.point(i) + field->offset, sizeof value);
          const auto number = static_cast<double>(value);
          if (negative ? !(number > min && number < max) : number >= min && number <= max) {
            indices.push_back(static_cast<int>(i));
          }
        }
      }
    };
    read_as(Field::INT8, std::int8_t{});
    read_as(Field::UINT8, std::uint8_t{});
    read_as(Field::INT16, std::int16_t{});
    read_as(Field::UINT16, std::uint16_t{});
    read_as(Field::INT32, std::int32_t{});
    read_as(Field::UINT32, std::uint32_t{});
    read_as(Field::FLOAT32, float{});
    read_as(Field::FLOAT64, double{});
    if (!is_read) {
      throw std::runtime_error("filter_field_name is " + name +
                               ", and the cloud has no such number");
    }
    return indices;
  }

  std::string name;  ///< Empty for no limits.
  double min, max;
  bool negative;
};

}  // namespace pcl_rms::node
