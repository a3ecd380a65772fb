#pragma once

#include <pcl_rms/detail/point_tree.h>

#include <cstdint>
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
  /// Of the middle one of every `sharers` points in the tree's order, from its `k` nearest. They
  /// are kept for when a source turns target.
  std::shared_ptr<const Buffer<BucketNormals>> normals(std::size_t k, std::size_t sharers) const;

 private:
  Buffer<Bucket> buckets_;
  std::vector<std::vector<Boxes>> levels_;
  TreeView view_{};
  std::uint64_t checksum_;
  mutable std::mutex mutex_;
  mutable std::shared_ptr<const Buffer<BucketNormals>> normals_;
  mutable std::pair<std::size_t, std::size_t> normals_arguments_;
};

/// The square of a distance, as a float that every squared distance within it stays below.
float squaredReach(double reach);

}  // namespace pcl_rms::detail
