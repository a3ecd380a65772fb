#pragma once
// What a sampler does with a typed cloud.

#include <pcl/PCLPointCloud2.h>
#include <pcl/common/io.h>
#include <pcl/point_cloud.h>
#include <pcl/point_types.h>
#include <pcl_rms/detail/buffer_access.h>
#include <pcl_rms/detail/cloud_view.h>

#include <algorithm>
#include <cstdint>
#include <type_traits>
#include <vector>

namespace pcl_rms {
namespace detail {

template <typename PointT>
struct CloudTypes {
  using Cloud = pcl::PointCloud<PointT>;
  using SearchPoint = PointT;
};

template <>
struct CloudTypes<pcl::PCLPointCloud2> {
  using Cloud = pcl::PCLPointCloud2;
  using SearchPoint = pcl::PointXYZ;
};

/// A view of three members, given as those of the cloud's first point.
template <typename PointT, typename Scalar>
CloudView viewOfMembers(const pcl::PointCloud<PointT>& cloud, const Scalar* x, const Scalar* y,
                        const Scalar* z) {
  constexpr bool kIsDouble = std::is_same<Scalar, double>::value;
  static_assert(kIsDouble || std::is_same<Scalar, float>::value,
                "coordinates must be float or double");
  CloudView view;
  view.data = reinterpret_cast<const std::uint8_t*>(cloud.points.data());
  view.size = cloud.size();
  view.point_step = sizeof(PointT);
  const Scalar* const members[] = {x, y, z};
  for (std::size_t axis = 0; axis < 3; ++axis) {
    const auto offset = reinterpret_cast<const std::uint8_t*>(members[axis]) - view.data;
    view.axes[axis] = Coordinate{static_cast<std::size_t>(offset), kIsDouble};
    view.sensor[axis] = cloud.sensor_origin_[static_cast<int>(axis)];
  }
  return view;
}

template <typename PointT>
CloudView viewOf(const pcl::PointCloud<PointT>& cloud) {
  return cloud.empty() ? CloudView() : viewOfMembers(cloud, &cloud[0].x, &cloud[0].y, &cloud[0].z);
}

template <typename PointT>
std::vector<pcl::PCLPointField> fieldsOf(const pcl::PointCloud<PointT>& /*cloud*/) {
  return pcl::getFields<PointT>();
}

/// Makes `output`, another cloud than `input`, one row of the given points.
template <typename PointT>
void copyPoints(const pcl::PointCloud<PointT>& input, const std::vector<int>& indices,
                pcl::PointCloud<PointT>& output) {
  output.points.resize(indices.size());
  std::transform(indices.begin(), indices.end(), output.points.begin(),
                 [points = input.points.data()](int index) { return points[index]; });
  output.width = static_cast<std::uint32_t>(indices.size());
  output.height = 1;
  output.is_dense = allFinite(viewOf(output));
}

/// Makes `output` a copy of `input` in which the given points have `value` for x, y and z.
template <typename PointT>
void blankPoints(const pcl::PointCloud<PointT>& input, const std::vector<int>& indices, float value,
                 pcl::PointCloud<PointT>& output) {
  output = input;
  for (const int index : indices) {
    PointT& point = output[static_cast<std::size_t>(index)];
    point.x = point.y = point.z = value;
  }
  output.is_dense = allFinite(viewOf(output));
}

}  // namespace detail
}  // namespace pcl_rms
