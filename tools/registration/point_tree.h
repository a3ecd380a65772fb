#pragma once

#include <memory>
#include <optional>

#include "formats/positions.h"

namespace pcl_rms::tools {

/// Exact nearest neighbours, by PCL's k-d tree.
class PointTree {
 public:
  /// There must be at least one point.
  explicit PointTree(Points points);
  ~PointTree();

  const Points& points() const { return points_; }
  /// The position of the nearest point within `reach`.
  std::optional<std::size_t> nearest(const Eigen::Vector3d& query, double reach) const;
  /// Of the plane through each point's nearest neighbours.
  Points normals(int neighbours) const;

 private:
  struct Tree;

  Points points_;
  std::unique_ptr<Tree> tree_;
};

/// What GICP estimates from the cloud it is given: a thin plane through 20 neighbours.
Covariances neighbourCovariances(const Points& points);

}  // namespace pcl_rms::tools
