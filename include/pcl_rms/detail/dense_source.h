#pragma once

#include <pcl/common/transforms.h>
#include <pcl/point_cloud.h>

#include <algorithm>
#include <cstring>
#include <type_traits>

namespace pcl_rms {
namespace detail {

/// The user's whole source cloud, which is only copied if `align` writes over it.
template <typename PointT>
class DenseSource {
 public:
  using Cloud = pcl::PointCloud<PointT>;

  void hold(const typename Cloud::ConstPtr& cloud, std::size_t sample_size) {
    cloud_ = cloud;
    if (cloud) {
      size_ = cloud->size();
      start_.points.assign(cloud->begin(),
                           cloud->begin() + static_cast<std::ptrdiff_t>(sample_size));
      start_.width = cloud->width;
      start_.height = cloud->height;
      start_.is_dense = cloud->is_dense;
    }
  }

  /// Call it before anything else touches `align`'s output. That function is not virtual, and has
  /// by now cut the output to the sample's size and filled it. If the output is the user's source,
  /// its start comes back from our copy, and the rest still lies in the vector's storage.
  void rescueFrom(const Cloud& output) {
    if (&output != cloud_.get() || output.size() > start_.size() ||
        output.points.capacity() < size_) {
      return;
    }
    const typename Cloud::Ptr copy(new Cloud(output));
    copy->points.resize(size_);
    std::memcpy(static_cast<void*>(copy->points.data()), output.points.data(),
                size_ * sizeof(PointT));
    std::copy(start_.begin(), start_.end(), copy->begin());
    copy->width = start_.width;
    copy->height = start_.height;
    copy->is_dense = start_.is_dense;
    cloud_ = copy;
  }

  template <typename Matrix>
  void moveInto(Cloud& output, const Matrix& pose) const {
    if (cloud_) {
      move(output, pose, std::integral_constant<bool, pcl::traits::has_normal<PointT>::value>());
    }
  }

 private:
  template <typename Matrix>
  void move(Cloud& output, const Matrix& pose, std::true_type /*has_normals*/) const {
    pcl::transformPointCloudWithNormals(*cloud_, output, pose);
  }
  template <typename Matrix>
  void move(Cloud& output, const Matrix& pose, std::false_type /*has_normals*/) const {
    pcl::transformPointCloud(*cloud_, output, pose);
  }

  typename Cloud::ConstPtr cloud_;
  std::size_t size_ = 0;
  Cloud start_;  ///< As many of its first points as the sample has, and its shape.
};

}  // namespace detail
}  // namespace pcl_rms
