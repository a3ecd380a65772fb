#pragma once

#include <pcl_rms/detail/point_tree.h>

#include <array>
#include <cstdint>
#include <cstring>
#include <memory>
#include <mutex>
#include <vector>

#include "kernels/buckets.h"

namespace pcl_rms::detail {

/// Work on a tree's points is shared among threads in chunks of this many buckets.
constexpr std::size_t kBucketsInChunk = 32;

class PointTree {
 public:
  PointTree(const CloudView& cloud, int threads);

  const TreeView& view() const { return view_; }
  const Buffer<Bucket>& buckets() const { return buckets_; }
  std::size_t cloudSize() const { return cloud_size_; }
  /// In the tree's order.
  Point operator[](std::size_t position) const {
    const Bucket& bucket = buckets_[position / kMaxLanes];
    const std::size_t i = position % kMaxLanes;
    return {bucket.x[i], bucket.y[i], bucket.z[i], bucket.index[i]};
  }

  /// Medians over some of the buckets, which no stray point moves.
  std::array<float, 3> middle() const;
  float bucketSide() const;

  /// Of a bucket's points, and of any length.
  using Normals = std::array<PerPoint<double>, 3>;
  /// They are kept for when a source turns target.
  std::shared_ptr<const Buffer<Normals>> normals(Planes how, int threads) const;

 private:
  Buffer<Bucket> buckets_;
  std::vector<Buffer<Boxes>> levels_;
  TreeView view_{};
  std::size_t cloud_size_;
  mutable std::mutex mutex_;
  mutable std::shared_ptr<const Buffer<Normals>> normals_;
  mutable Planes planes_{};
};

inline Point pointAt(const CloudView& cloud, int index) {
  Point point;
  std::memcpy(&point, cloud.data + index * cloud.point_step, sizeof point);
  point.index = index;
  return point;
}

/// Calls use(point, place) on a stretch of the cloud, or of its indices. Those that are out of
/// range are passed over.
template <typename Use>
void forEachPoint(const CloudView& cloud, std::size_t begin, std::size_t end, const Use& use) {
  const CloudView local = cloud;  // Which no write of `use` can change.
  for (std::size_t i = begin; i < end; ++i) {
    const int index = local.indexAt(i);
    if (static_cast<std::size_t>(index) < local.size) {
      use(pointAt(local, index), i);
    }
  }
}

/// The least float above every squared distance that is at most this one.
float squareAbove(double square);

}  // namespace pcl_rms::detail
