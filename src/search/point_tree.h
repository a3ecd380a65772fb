#pragma once

#include <pcl_rms/detail/point_tree.h>

#include <array>
#include <cstdint>
#include <memory>
#include <mutex>
#include <utility>
#include <vector>

#include "kernels/buckets.h"

namespace pcl_rms::detail {

class PointTree {
 public:
  /// At least one point, all finite.
  PointTree(Buffer<Point> points, std::uint64_t checksum);

  const TreeView& view() const { return view_; }
  std::size_t bucketCount() const { return buckets_.size(); }
  std::uint64_t checksum() const { return checksum_; }
  /// Along each axis, of a point from each of some buckets. No stray point moves them.
  std::array<float, 3> quantiles(float share) const;

  /// In the tree's order. Each is that of the middle one of a run of points.
  struct Normals {
    Buffer<BucketNormals> fitted;
    std::vector<std::uint8_t> sharers;  ///< The length of each run.
  };
  /// From the `k` nearest points. They are kept for when a source turns target.
  std::shared_ptr<const Normals> normals(std::size_t k, bool may_share) const;

 private:
  Buffer<Bucket> buckets_;
  std::vector<std::vector<Boxes>> levels_;
  TreeView view_{};
  std::uint64_t checksum_;
  mutable std::mutex mutex_;
  mutable std::shared_ptr<const Normals> normals_;
  mutable std::pair<std::size_t, bool> normals_arguments_;
};

/// The square of a distance, as a float that every squared distance within it stays below.
float squaredReach(double reach);

}  // namespace pcl_rms::detail
