#include "registration/point_tree.h"

#include <pcl/kdtree/kdtree_flann.h>
#include <pcl/point_types.h>

#include "registration/registration.h"

namespace pcl_rms::tools {
namespace {

pcl::PointXYZ toPcl(const Eigen::Vector3d& p) {
  return {static_cast<float>(p.x()), static_cast<float>(p.y()), static_cast<float>(p.z())};
}

}  // namespace

struct PointTree::Tree : pcl::KdTreeFLANN<pcl::PointXYZ> {
  std::vector<int> found;
  std::vector<float> squared;
};

PointTree::PointTree(Points points) : points_(std::move(points)), tree_(std::make_unique<Tree>()) {
  const pcl::PointCloud<pcl::PointXYZ>::Ptr cloud(new pcl::PointCloud<pcl::PointXYZ>);
  for (const Eigen::Vector3d& point : points_) {
    cloud->push_back(toPcl(point));
  }
  tree_->setInputCloud(cloud);
}

PointTree::~PointTree() = default;

std::optional<std::size_t> PointTree::nearest(const Eigen::Vector3d& query, double reach) const {
  if (tree_->nearestKSearch(toPcl(query), 1, tree_->found, tree_->squared) == 0 ||
      tree_->squared[0] > reach * reach) {
    return std::nullopt;
  }
  return tree_->found[0];
}

Points PointTree::normals(int neighbours) const {
  Points normals;
  Points near;
  for (const Eigen::Vector3d& point : points_) {
    tree_->nearestKSearch(toPcl(point), neighbours, tree_->found, tree_->squared);
    near.clear();
    for (const int i : tree_->found) {
      near.push_back(points_[i]);
    }
    normals.emplace_back(Spread(near.data(), near.size()).axes.col(0));
  }
  return normals;
}

Covariances neighbourCovariances(const Points& points) {
  Covariances covariances;
  for (const Eigen::Vector3d& n : points.empty() ? Points() : PointTree(points).normals(20)) {
    covariances.emplace_back(Eigen::Matrix3d::Identity() - (1 - kThinnest) * n * n.transpose());
  }
  return covariances;
}

}  // namespace pcl_rms::tools
