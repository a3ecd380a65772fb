#include "odometry/target_scan.h"

#include <pcl/kdtree/kdtree_flann.h>
#include <pcl/point_types.h>

namespace pcl_rms::tools {
namespace {

pcl::PointXYZ toPcl(const Eigen::Vector3d& p) {
  return {static_cast<float>(p.x()), static_cast<float>(p.y()), static_cast<float>(p.z())};
}

}  // namespace

struct TargetScan::Tree : pcl::KdTreeFLANN<pcl::PointXYZ> {};

TargetScan::TargetScan(Points points, double leaf)
    : points_(std::move(points)), leaf_(leaf), tree_(std::make_unique<Tree>()) {
  constexpr int kNeighbours = 15;
  const auto cloud = pcl::make_shared<pcl::PointCloud<pcl::PointXYZ>>();
  for (const Eigen::Vector3d& point : points_) {
    cloud->push_back(toPcl(point));
  }
  tree_->setInputCloud(cloud);
  std::vector<int> found;
  std::vector<float> distances;
  for (const pcl::PointXYZ& point : *cloud) {
    tree_->nearestKSearch(point, kNeighbours, found, distances);
    Points near(found.size());
    std::transform(found.begin(), found.end(), near.begin(), [&](int i) { return points_[i]; });
    normals_.emplace_back(Spread(near.data(), near.size()).axes.col(0));
  }
}

TargetScan::~TargetScan() = default;

Pose TargetScan::align(const Points& source, const Pose& guess, Metric metric) const {
  std::vector<int> found(1);
  std::vector<float> squared(1);
  const auto match = [&](std::size_t /*i*/, const Eigen::Vector3d& point) -> std::optional<Match> {
    if (tree_->nearestKSearch(toPcl(point), 1, found, squared) == 0 ||
        squared[0] > 4 * leaf_ * leaf_) {
      return std::nullopt;
    }
    return metric == Metric::PointToPoint ? Match::point(points_[found[0]])
                                          : Match::plane(points_[found[0]], normals_[found[0]]);
  };
  return tools::align(source, guess, match, {leaf_ / 2, 50}).pose;
}

}  // namespace pcl_rms::tools
