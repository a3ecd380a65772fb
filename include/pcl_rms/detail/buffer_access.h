#pragma once
// What a sampler does with points in a described buffer: a pcl::PCLPointCloud2, or the PointCloud2
// message of either ROS, whose members have the same names.

#include <pcl_rms/detail/cloud_view.h>
#include <pcl_rms/detail/export.h>

#include <array>
#include <cstdint>
#include <cstring>
#include <vector>

namespace pcl_rms {
namespace detail {

constexpr std::uint8_t kFloat32 = 7;
constexpr std::uint8_t kFloat64 = 8;

struct BufferField {
  char name;  ///< 0 if there is no such field.
  std::uint32_t offset;
  std::uint8_t datatype;
  std::uint32_t count;
};

/// What a buffer says of itself, true or not.
struct BufferShape {
  const std::uint8_t* data;
  std::size_t bytes;
  std::uint32_t width, height, point_step, row_step;
  bool is_bigendian;
  std::array<BufferField, 3> axes;
};

/// Throws std::runtime_error if the description does not fit the buffer.
PCL_RMS_EXPORT CloudView viewOfBuffer(const BufferShape& cloud);
/// `data` is the view's, for writing.
PCL_RMS_EXPORT void blankBuffer(const CloudView& view, const std::vector<int>& indices, float value,
                                std::uint8_t* data);

template <typename Message>
BufferField findAxis(const Message& cloud, char name, char upper_case) {
  for (const char wanted : {name, upper_case}) {
    for (const auto& field : cloud.fields) {
      if (field.name.size() == 1 && field.name[0] == wanted) {
        return {wanted, field.offset, field.datatype, field.count};
      }
    }
  }
  return {};
}

template <typename Message>
CloudView viewOf(const Message& cloud) {
  return viewOfBuffer(
      {cloud.data.data(),
       cloud.data.size(),
       cloud.width,
       cloud.height,
       cloud.point_step,
       cloud.row_step,
       cloud.is_bigendian != 0,
       {{findAxis(cloud, 'x', 'X'), findAxis(cloud, 'y', 'Y'), findAxis(cloud, 'z', 'Z')}}});
}

template <typename Message>
auto fieldsOf(const Message& cloud) -> decltype((cloud.fields)) {
  return cloud.fields;
}

/// Makes `output`, another cloud than `input`, one row of the given points.
template <typename Message>
void copyPoints(const Message& input, const std::vector<int>& indices, Message& output) {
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
  output.is_dense = allFinite(viewOf(output));
}

/// Makes `output` a copy of `input` in which the given points have `value` for x, y and z.
template <typename Message>
void blankPoints(const Message& input, const std::vector<int>& indices, float value,
                 Message& output) {
  output = input;
  const CloudView view = viewOf(output);
  blankBuffer(view, indices, value, output.data.data());
  output.row_step = static_cast<std::uint32_t>(view.width * view.point_step + view.row_padding);
  output.data.resize(std::size_t{output.row_step} * output.height);
  output.is_dense = allFinite(viewOf(output));
}

}  // namespace detail
}  // namespace pcl_rms
