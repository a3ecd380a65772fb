// Reading and writing the buffer of a pcl::PCLPointCloud2 or a ROS message.

#include <pcl_rms/detail/buffer_access.h>

#include <algorithm>
#include <cstring>
#include <stdexcept>
#include <string>

#include "voxels/point_reader.h"

namespace pcl_rms::detail {
namespace {

using std::to_string;

Coordinate findCoordinate(const BufferShape& cloud, std::size_t axis) {
  const BufferField& field = cloud.axes[axis];
  if (field.name == 0) {
    throw std::runtime_error(std::string("the cloud has no field ") + "xyz"[axis]);
  }
  const bool is_double = field.datatype == kFloat64;
  if ((!is_double && field.datatype != kFloat32) || field.count > 1) {
    throw std::runtime_error(std::string("field ") + field.name + " is not one float or double");
  }
  if (std::size_t{field.offset} + (is_double ? 8 : 4) > cloud.point_step) {
    throw std::runtime_error(std::string("field ") + field.name + " ends past the point_step of " +
                             to_string(cloud.point_step));
  }
  return {field.offset, is_double};
}

/// Drivers leave row_step at 0 or stale, so the buffer's size has the last word.
std::size_t findRowPadding(const BufferShape& cloud) {
  const std::uint64_t row = std::uint64_t{cloud.width} * cloud.point_step;
  const std::uint64_t bytes = cloud.bytes;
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

}  // namespace

bool allFinite(const CloudView& cloud) {
  const auto& [x, y, z] = cloud.axes;
  double sum = 0;  // Of zeros, unless a value is infinite or NaN.
  for (std::size_t i = 0; i < cloud.size; ++i) {
    const std::uint8_t* point = cloud.point(i);
    sum +=
        0 * readCoordinate(point, x) + 0 * readCoordinate(point, y) + 0 * readCoordinate(point, z);
  }
  return sum == 0;
}

bool indicesFit(const CloudView& cloud) {
  return cloud.indices == nullptr ||
         std::all_of(cloud.indices->begin(), cloud.indices->end(),
                     [&](int index) { return static_cast<std::size_t>(index) < cloud.size; });
}

CloudView viewOfBuffer(const BufferShape& cloud) {
  CloudView view;
  view.size = std::size_t{cloud.width} * cloud.height;
  if (view.size == 0) {
    if (cloud.width != 0 && cloud.bytes != 0) {
      throw std::runtime_error("the cloud has data and a width, but a height of 0");
    }
    return view;
  }
  if (cloud.is_bigendian != (__BYTE_ORDER__ == __ORDER_BIG_ENDIAN__)) {
    throw std::runtime_error("the cloud's byte order (is_bigendian) is not this machine's");
  }
  view.axes = {findCoordinate(cloud, 0), findCoordinate(cloud, 1), findCoordinate(cloud, 2)};
  view.row_padding = findRowPadding(cloud);
  view.data = cloud.data;
  view.point_step = cloud.point_step;
  view.width = cloud.width;
  return view;
}

void blankBuffer(const CloudView& view, const std::vector<int>& indices, float value,
                 std::uint8_t* data) {
  const double wide_value = value;
  for (const int index : indices) {
    std::uint8_t* point = data + (view.point(index) - view.data);
    for (const Coordinate& axis : view.axes) {
      if (axis.is_double) {
        std::memcpy(point + axis.offset, &wide_value, sizeof wide_value);
      } else {
        std::memcpy(point + axis.offset, &value, sizeof value);
      }
    }
  }
}

}  // namespace pcl_rms::detail
