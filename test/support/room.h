#pragma once
// Two views of a furnished room, and the pose between them.

#include <pcl/common/copy_point.h>
#include <pcl/common/transforms.h>

#include "support/clouds.h"

namespace pcl_rms::test {

/// Random points with 5 mm of noise and their normals, on a floor of 16 x 12 m, its walls and eight
/// cupboards. The intensity rises along x.
template <typename PointT>
typename pcl::PointCloud<PointT>::Ptr roomOf(std::uint32_t seed, std::size_t count,
                                             const Eigen::Affine3f& seen_from) {
  Random random(seed);
  pcl::PointCloud<pcl::PointXYZINormal> points(count, 1);
  for (pcl::PointXYZINormal& point : points) {
    const int box = random.below(16);
    const int axis = random.below(3);
    const Eigen::Vector3f half =
        box < 8 ? Eigen::Vector3f(0.5, 0.6, 0.9) : Eigen::Vector3f(8, 6, 1.5);
    const Eigen::Vector3f middle(1.8F * static_cast<float>(box) - 6.3F, box % 2 == 0 ? 3 : -2,
                                 -0.6F);
    Eigen::Vector3f unit{random(-1, 1), random(-1, 1), random(-1, 1)};
    unit[axis] = axis == 2 ? (box < 8 ? 1 : -1) : std::copysign(1.0F, unit[axis]);
    point.getVector3fMap() = unit.cwiseProduct(half) + (box < 8 ? middle : Eigen::Vector3f::Zero());
    point.getVector3fMap()[axis] += random(-0.009, 0.009);
    point.getNormalVector3fMap() = Eigen::Vector3f::Unit(axis);
    point.intensity = point.x;
  }
  pcl::transformPointCloudWithNormals(points, points, seen_from.inverse());
  const auto cloud = pcl::make_shared<pcl::PointCloud<PointT>>(count, 1);
  for (std::size_t i = 0; i < count; ++i) {
    pcl::copyPoint(points[i], (*cloud)[i]);
  }
  return cloud;
}

template <typename PointT>
struct RoomPair {
  using Points = pcl::PointCloud<PointT>;

  explicit RoomPair(std::size_t source_count = 4000, std::size_t target_count = 6000)
      : source(roomOf<PointT>(1, source_count, pose)),
        target(roomOf<PointT>(2, target_count, Eigen::Affine3f::Identity())) {}

  template <typename Registration>
  void setOn(Registration& registration) const {
    registration.setInputTarget(target);
    registration.setInputSource(source);
  }

  Eigen::Affine3f pose = Eigen::Translation3f(0.2F, -0.1F, 0.03F) *
                         Eigen::AngleAxisf(0.03F, Eigen::Vector3f(0.1F, 0.1F, 1).normalized());
  typename Points::Ptr source, target;
};

/// How far two poses move the room's corner apart, or its middle if that is more.
inline float apart(const Eigen::Matrix4f& a, const Eigen::Matrix4f& b) {
  return std::max(((a - b) * Eigen::Vector4f(8, 6, 1.5, 1)).norm(), (a - b).col(3).norm());
}

}  // namespace pcl_rms::test
