// Reading and writing the buffer of a pcl::PCLPointCloud2.

#include <pcl_rms/detail/cloud_access.h>

#include <algorithm>
#include <cstring>
#include <stdexcept>
#include <string>

#include "steps/point_reader.h"

namespace pcl_rms::detail {
namespace {

using std::to_string;

Coordinate findCoordinate(const pcl::PCLPointCloud2& cloud, const std::string& name,
                          const std::string& upper_case) {
  const auto find = [&](const std::string& wanted) {
    return std::find_if(cloud.fields.begin(), cloud.fields.end(),
                        [&](const pcl::PCLPointField& field) { return field.name == wanted; });
  };
  const auto field = find(name) != cloud.fields.end() ? find(name) : find(upper_case);
  if (field == cloud.fields.end()) {
    throw std::runtime_error("the cloud has no field " + name);
  }
  const bool is_double = field->datatype == pcl::PCLPointField::FLOAT64;
  if ((!is_double && field->datatype != pcl::PCLPointField::FLOAT32) || field->count > 1) {
    throw std::runtime_error("field " + field->name + " is not one float or double");
  }
  if (std::size_t{field->offset} + (is_double ? 8 : 4) > cloud.point_step) {
    throw std::runtime_error("field " + field->name + " ends past the point_step of " +
                             to_string(cloud.point_step));
  }
  return {field->offset, is_double};
}

/// Drivers leave row_step at 0 or stale, so the buffer's size has the last word.
std::size_t findRowPadding(const pcl::PCLPointCloud2& cloud) {
  const std::uint64_t row = std::uint64_t{cloud.width} * cloud.point_step;
  const std::uint64_t bytes = cloud.data.size();
  const std::uint64_t step = cloud.row_step;
  const auto fail = [&](const std::string& problem) {
    return std::runtime_error("the data has " + to_string(bytes) + " bytes, " + problem + " " +
                              to_string(cloud.width) + " x " + to_string(cloud.height) +
                              " points of " + to_string(cloud.point_step) + " bytes");
  };
  if (bytes / cloud.height < row) {
    throw fail("too few for");
  }
  if (cloud.height == 1 || bytes == row * cloud.height || step == row) {
    return 0;
  }
  if (step > row && bytes >= step * (cloud.height - 1) + row && bytes <= step * cloud.height) {
    return step - row;
  }
  throw fail("which a row_step of " + to_string(step) + " does not explain for");
}

bool allFinite(const pcl::PCLPointCloud2& cloud) {
  const CloudView view = viewOf(cloud);
  for (std::size_t i = 0; i < view.size; ++i) {
    for (const Coordinate& axis : view.axes) {
      if (!std::isfinite(readCoordinate(view.point(i), axis))) {
        return false;
      }
    }
  }
  return true;
}

}  // namespace

CloudView viewOf(const pcl::PCLPointCloud2& cloud) {
  CloudView view;
  view.size = std::size_t{cloud.width} * cloud.height;
  if (view.size == 0) {
    if (cloud.width != 0 && !cloud.data.empty()) {
      throw std::runtime_error("the cloud has data and a width, but a height of 0");
    }
    return view;
  }
  if ((cloud.is_bigendian != 0) != (__BYTE_ORDER__ == __ORDER_BIG_ENDIAN__)) {
    throw std::runtime_error("the cloud's byte order (is_bigendian) is not this machine's");
  }
  view.axes = {findCoordinate(cloud, "x", "X"), findCoordinate(cloud, "y", "Y"),
               findCoordinate(cloud, "z", "Z")};
  view.row_padding = findRowPadding(cloud);
  view.data = cloud.data.data();
  view.point_step = cloud.point_step;
  view.width = cloud.width;
  return view;
}

void copyPoints(const pcl::PCLPointCloud2& input, const std::vector<int>& indices,
                pcl::PCLPointCloud2& output) {
  const CloudView view = indices.empty() ? CloudView() : viewOf(input);
  output.fields = input.fields;
  output.is_bigendian = input.is_bigendian;
  output.point_step = input.point_step;
  output.width = static_cast<std::uint32_t>(indices.size());
  output.height = 1;
  output.row_step = output.width * output.point_step;
  output.data.resize(indices.size() * view.point_step);
  for (std::size_t i = 0; i < indices.size(); ++i) {
    std::memcpy(&output.data[i * view.point_step], view.point(indices[i]), view.point_step);
  }
  output.is_dense = static_cast<std::uint8_t>(allFinite(output));
}

void blankPoints(const pcl::PCLPointCloud2& input, const std::vector<int>& indices, float value,
                 pcl::PCLPointCloud2& output) {
  output = input;
  const CloudView view = viewOf(output);
  output.row_step = static_cast<std::uint32_t>(view.width * view.point_step + view.row_padding);
  const double wide_value = value;
  for (const int index : indices) {
    std::uint8_t* point = &output.data[view.point(index) - view.data];
    for (const Coordinate& axis : view.axes) {
      if (axis.is_double) {
        std::memcpy(point + axis.offset, &wide_value, sizeof wide_value);
      } else {
        std::memcpy(point + axis.offset, &value, sizeof value);
      }
    }
  }
  output.data.resize(std::size_t{output.row_step} * output.height);
  output.is_dense = static_cast<std::uint8_t>(allFinite(output));
}

}  // namespace pcl_rms::detail
