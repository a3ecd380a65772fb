#pragma once

#include <pcl/point_cloud.h>
#include <pcl/point_types.h>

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

  /// As pcl::transformPointCloud or its variant with normals, but in one pass over the memory.
  template <typename Scalar>
  void moveInto(Cloud& output, const Eigen::Matrix<Scalar, 4, 4>& pose) const {
    if (!cloud_) {
      return;
    }
    if (&output != cloud_.get()) {
      output.points.clear();
      output.points.reserve(cloud_->size());
    }
    constexpr std::size_t kBlock = 256;
    for (std::size_t first = 0; first < cloud_->size(); first += kBlock) {
      const std::size_t count = std::min(kBlock, cloud_->size() - first);
      if (&output != cloud_.get()) {
        const PointT* from = &cloud_->points[first];
        output.points.insert(output.points.end(), from, from + count);
      }
      for (std::size_t i = first; i < first + count; ++i) {
        move(output.points[i], pose,
             std::integral_constant<bool, pcl::traits::has_normal<PointT>::value>());
      }
    }
    output.header = cloud_->header;
    output.width = cloud_->width;
    output.height = cloud_->height;
    output.is_dense = cloud_->is_dense;
    output.sensor_origin_ = cloud_->sensor_origin_;
    output.sensor_orientation_ = cloud_->sensor_orientation_;
  }

 private:
  template <typename Matrix>
  static void move(PointT& p, const Matrix& pose, std::false_type /*has_normals*/) {
    p.getVector4fMap() =
        (pose.col(0) * p.x + (pose.col(1) * p.y + (pose.col(2) * p.z + pose.col(3))))
            .template cast<float>();
  }
  template <typename Matrix>
  static void move(PointT& p, const Matrix& pose, std::true_type /*has_normals*/) {
    move(p, pose, std::false_type());
    p.getNormalVector3fMap() =
        pose.template topLeftCorner<3, 3>().template cast<float>() * p.getNormalVector3fMap();
  }

  typename Cloud::ConstPtr cloud_;
  std::size_t size_ = 0;
  Cloud start_;  ///< As many of its first points as the sample has, and its shape.
};

}  // namespace detail
}  // namespace pcl_rms
