#include "search/point_tree.h"

#include <algorithm>
#include <cmath>
#include <cstring>
#include <limits>
#include <utility>

#include "kernels/kernels.h"
#include "search/kd_order.h"

namespace pcl_rms::detail {
namespace {

constexpr float kInfinity = std::numeric_limits<float>::infinity();

Point pointAt(const CloudView& cloud, int index) {
  Point point;
  std::memcpy(&point, cloud.data + index * cloud.point_step, sizeof point);
  point.index = index;
  return point;
}

bool isFinite(float x, float y, float z) { return 0 * x + 0 * y + 0 * z == 0; }

/// Indices that are out of range are passed over.
template <typename Use>
void forEachPoint(const CloudView& cloud, const Use& use) {
  const std::size_t count = cloud.indices != nullptr ? cloud.indices->size() : cloud.size;
  for (std::size_t i = 0; i < count; ++i) {
    const int index = cloud.indices != nullptr ? (*cloud.indices)[i] : static_cast<int>(i);
    if (static_cast<std::size_t>(index) < cloud.size) {
      use(pointAt(cloud, index));
    }
  }
}

using Halves = std::array<std::uint64_t, 2>;

/// A checksum adds these up, so none waits for another.
std::uint64_t hashOf(const Halves& words) {
  constexpr std::uint64_t kOdd = 0xD6E8FEB86659FD93;
  std::uint64_t hash = words[0] * kOdd;
  hash = ((hash ^ hash >> 32) + words[1]) * kOdd;
  return (hash ^ hash >> 32) * kOdd ^ hash >> 29;
}

/// The nodes over some children. bounds(child, axis) gives arrays with its lows and its highs.
template <typename Bounds>
std::vector<Boxes> levelOver(std::size_t children, const Bounds& bounds) {
  std::vector<Boxes> nodes(paddedCount(children) / kMaxLanes);
  for (std::size_t child = 0; child < kMaxLanes * nodes.size(); ++child) {
    for (std::size_t axis = 0; axis < 3; ++axis) {
      float low = kInfinity;
      float high = -kInfinity;
      for (std::size_t i = 0; child < children && i < kMaxLanes; ++i) {
        low = std::min(low, bounds(child, axis).first[i]);
        high = std::max(high, bounds(child, axis).second[i]);
      }
      nodes[child / kMaxLanes].low[axis][child % kMaxLanes] = low;
      nodes[child / kMaxLanes].high[axis][child % kMaxLanes] = high;
    }
  }
  return nodes;
}

void put(const Point& point, std::size_t lane, Bucket& bucket) {
  bucket.x[lane] = point.x;
  bucket.y[lane] = point.y;
  bucket.z[lane] = point.z;
  bucket.index[lane] = point.index;
}

}  // namespace

PointTree::PointTree(Buffer<Point> points, std::uint64_t checksum)
    : buckets_(paddedCount(points.size()) / kMaxLanes), checksum_(checksum) {
  sortIntoKdOrder(points);
  for (std::size_t i = 0; i < paddedCount(points.size()); ++i) {
    put(points[std::min(i, points.size() - 1)], i % kMaxLanes, buckets_[i / kMaxLanes]);
  }
  levels_.push_back(levelOver(buckets_.size(), [&](std::size_t child, std::size_t axis) {
    const Bucket& bucket = buckets_[child];
    const float* values = (axis == 0 ? bucket.x : axis == 1 ? bucket.y : bucket.z).data();
    return std::pair(values, values);
  }));
  while (levels_.back().size() > 1) {
    const std::vector<Boxes>& below = levels_.back();
    levels_.push_back(levelOver(below.size(), [&](std::size_t child, std::size_t axis) {
      return std::pair(below[child].low[axis].data(), below[child].high[axis].data());
    }));
  }
  view_ = {buckets_.data(), points.size(), {}, levels_.size() - 1};
  for (std::size_t level = 0; level < levels_.size(); ++level) {
    view_.levels[level] = levels_[level].data();
  }
}

std::shared_ptr<const Buffer<BucketNormals>> PointTree::normals(std::size_t k,
                                                                std::size_t sharers) const {
  const std::lock_guard lock(mutex_);
  if (std::pair(k, sharers) != normals_arguments_) {
    const auto normals =
        std::make_shared<Buffer<BucketNormals>>((buckets_.size() - 1) / sharers + 1);
    NeighbourScratch scratch{Buffer<float>(k * kMaxLanes), Buffer<std::size_t>(buckets_.size())};
    for (std::size_t number = 0; number < normals->size(); ++number) {
      Bucket points;
      for (std::size_t lane = 0; lane < kMaxLanes; ++lane) {
        const std::size_t i =
            std::min((kMaxLanes * number + lane) * sharers + sharers / 2, view_.size - 1);
        const Bucket& own = buckets_[i / kMaxLanes];
        put({own.x[i % kMaxLanes], own.y[i % kMaxLanes], own.z[i % kMaxLanes], 0}, lane, points);
      }
      activeKernels().fit_normals(view_, points, k, scratch, (*normals)[number]);
    }
    normals_ = normals;
    normals_arguments_ = {k, sharers};
  }
  return normals_;
}

float squaredReach(double reach) {
  const double square = std::min<double>(reach * reach, std::numeric_limits<float>::max());
  return std::nextafter(static_cast<float>(square), kInfinity);
}

TreePtr treeOf(const CloudView& cloud, std::initializer_list<TreePtr> known, bool may_build) {
  std::uint64_t checksum = cloud.size;
  forEachPoint(cloud, [&](const Point& point) { checksum += hashOf(bitCast<Halves>(point)); });
  for (const TreePtr& tree : known) {
    if (tree && tree->checksum() == checksum) {
      return tree;
    }
  }
  Buffer<Point> points;
  if (may_build) {
    points.reserve(cloud.indices != nullptr ? cloud.indices->size() : cloud.size);
    forEachPoint(cloud, [&](const Point& point) {
      if (isFinite(point.x, point.y, point.z)) {
        points.emplace_back() = point;
      }
    });
  }
  return points.empty() ? nullptr : std::make_shared<PointTree>(std::move(points), checksum);
}

std::uint64_t checksumOf(const void* bytes, std::size_t count) {
  std::uint64_t checksum = count;
  for (std::size_t done = 0; done + sizeof(Halves) <= count; done += sizeof(Halves)) {
    Halves words;
    std::memcpy(words.data(), static_cast<const char*>(bytes) + done, sizeof words);
    checksum += hashOf({words[0] + done, words[1]});
  }
  return checksum;
}

std::size_t sizeOf(const PointTree& tree) { return tree.view().size; }

Match findNearest(const PointTree& tree, const float* xyz) {
  float square = kInfinity;
  const std::size_t position =
      isFinite(xyz[0], xyz[1], xyz[2]) ? activeKernels().find_nearest(tree.view(), xyz, square) : 0;
  return {tree.view().buckets[position / kMaxLanes].index[position % kMaxLanes], square};
}

void matchAll(const PointTree& source, const CloudView& moved, const PointTree& target,
              std::vector<Match>& matches, double reach) {
  matches.assign(moved.size, {-1, kInfinity});
  const float squared_reach = squaredReach(reach);
  for (std::size_t number = 0; number < source.bucketCount(); ++number) {
    Bucket bucket;
    for (std::size_t lane = 0; lane < kMaxLanes; ++lane) {
      put(pointAt(moved, source.view().buckets[number].index[lane]), lane, bucket);
    }
    BucketMatches found;
    activeKernels().match_bucket(target.view(), bucket, squared_reach,
                                 isSpread(source.view(), target.view()), found);
    for (std::size_t lane = 0; lane < kMaxLanes; ++lane) {
      const float square = found.squared_distance[lane];
      matches[bucket.index[lane]] = {square <= reach * reach ? found.index[lane] : -1, square};
    }
  }
}

void findCovariances(const PointTree& tree, int k, std::size_t sharers, double across,
                     Matrices result) {
  const auto normals = tree.normals(k, sharers);
  const std::size_t side = result.side;
  for (std::size_t i = 0, fitted = 0; i < sizeOf(tree); ++fitted) {
    const BucketNormals& bucket = (*normals)[fitted / kMaxLanes];
    const std::size_t lane = fitted % kMaxLanes;
    const std::array<double, 3> n{bucket.x[lane], bucket.y[lane], bucket.z[lane]};
    const double flatness = (1 - across) / (n[0] * n[0] + n[1] * n[1] + n[2] * n[2]);
    std::array<std::array<double, 3>, 3> covariance;
    for (std::size_t a = 0; a < 3; ++a) {
      for (std::size_t b = 0; b < 3; ++b) {
        covariance[a][b] = (a == b ? 1 : 0) - flatness * (n[a] * n[b]);
      }
    }
    for (const std::size_t end = std::min(i + sharers, sizeOf(tree)); i < end; ++i) {
      const std::size_t index = tree.view().buckets[i / kMaxLanes].index[i % kMaxLanes];
      for (std::size_t a = 0; a < 3; ++a) {
        std::memcpy(result.data + side * (side * index + a), &covariance[a], sizeof covariance[a]);
      }
    }
  }
}

}  // namespace pcl_rms::detail
