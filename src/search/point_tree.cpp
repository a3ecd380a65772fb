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

const float* along(std::size_t axis, const Bucket& bucket) {
  return (axis == 0 ? bucket.x : axis == 1 ? bucket.y : bucket.z).data();
}

/// So many points share a normal, if they span no more than this share of the scene. Far out in a
/// scan, one normal for each stretch of a ring would pull the pose.
constexpr std::size_t kMostSharers = 8;
constexpr float kWidestShare = 0.02F;

/// The longest side of the box between the quartiles.
float sceneSize(const PointTree& tree) {
  const auto low = tree.quantiles(0.25F);
  const auto high = tree.quantiles(0.75F);
  return std::max({high[0] - low[0], high[1] - low[1], high[2] - low[2]});
}

/// The longest side of the box about some of a bucket's points.
float widthOf(const Bucket& bucket, std::size_t first, std::size_t count) {
  float width = 0;
  for (std::size_t axis = 0; axis < 3; ++axis) {
    const float* values = along(axis, bucket) + first;
    float low = values[0];
    float high = values[0];
    for (std::size_t i = 1; i < count; ++i) {
      low = std::min(low, values[i]);
      high = std::max(high, values[i]);
    }
    width = std::max(width, high - low);
  }
  return width;
}

}  // namespace

PointTree::PointTree(Buffer<Point> points, std::uint64_t checksum)
    : buckets_(paddedCount(points.size()) / kMaxLanes), checksum_(checksum) {
  sortIntoKdOrder(points);
  for (std::size_t i = 0; i < paddedCount(points.size()); ++i) {
    put(points[std::min(i, points.size() - 1)], i % kMaxLanes, buckets_[i / kMaxLanes]);
  }
  levels_.push_back(levelOver(buckets_.size(), [&](std::size_t child, std::size_t axis) {
    const float* values = along(axis, buckets_[child]);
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

std::array<float, 3> PointTree::quantiles(float share) const {
  constexpr std::size_t kVoters = 63;
  const auto rank = static_cast<std::size_t>(share * (kVoters - 1));
  std::array<float, 3> result;
  for (std::size_t axis = 0; axis < 3; ++axis) {
    std::array<float, kVoters> votes;
    for (std::size_t i = 0; i < kVoters; ++i) {
      votes[i] = along(axis, buckets_[i * buckets_.size() / kVoters])[0];
    }
    std::nth_element(votes.data(), votes.data() + rank, votes.data() + kVoters);
    result[axis] = votes[rank];
  }
  return result;
}

std::shared_ptr<const PointTree::Normals> PointTree::normals(std::size_t k, bool may_share) const {
  const std::lock_guard lock(mutex_);
  if (std::pair(k, may_share) == normals_arguments_) {
    return normals_;
  }
  const auto normals = std::make_shared<Normals>();
  const float widest = kWidestShare * sceneSize(*this);
  NeighbourScratch scratch{Buffer<float>(k * kMaxLanes), Buffer<std::size_t>(buckets_.size())};
  Bucket points;
  std::size_t lane = 0;
  for (std::size_t i = 0; i < view_.size;) {
    const Bucket& own = buckets_[i / kMaxLanes];
    std::size_t sharers = may_share ? kMostSharers : 1;
    while (sharers > 1 && (i % sharers != 0 || widthOf(own, i % kMaxLanes, sharers) > widest)) {
      sharers /= 2;
    }
    const std::size_t middle = i % kMaxLanes + sharers / 2;
    i += sharers;
    normals->sharers.push_back(static_cast<std::uint8_t>(sharers));
    do {  // The last point fills up the last bucket.
      put({own.x[middle], own.y[middle], own.z[middle], 0}, lane++, points);
    } while (i >= view_.size && lane < kMaxLanes);
    if (lane == kMaxLanes) {
      activeKernels().fit_normals(view_, points, k, scratch, normals->fitted.emplace_back());
      lane = 0;
    }
  }
  normals_arguments_ = {k, may_share};
  return normals_ = normals;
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

void findCovariances(const PointTree& tree, int k, bool may_share, double across, Matrices result) {
  const auto normals = tree.normals(k, may_share);
  const std::size_t side = result.side;
  for (std::size_t i = 0, fitted = 0; i < sizeOf(tree); ++fitted) {
    const BucketNormals& bucket = normals->fitted[fitted / kMaxLanes];
    const std::size_t lane = fitted % kMaxLanes;
    const std::array<double, 3> n{bucket.x[lane], bucket.y[lane], bucket.z[lane]};
    const double flatness = (1 - across) / (n[0] * n[0] + n[1] * n[1] + n[2] * n[2]);
    std::array<std::array<double, 3>, 3> covariance;
    for (std::size_t a = 0; a < 3; ++a) {
      for (std::size_t b = 0; b < 3; ++b) {
        covariance[a][b] = (a == b ? 1 : 0) - flatness * (n[a] * n[b]);
      }
    }
    for (const std::size_t end = std::min(i + normals->sharers[fitted], sizeOf(tree)); i < end;
         ++i) {
      const std::size_t index = tree.view().buckets[i / kMaxLanes].index[i % kMaxLanes];
      for (std::size_t a = 0; a < 3; ++a) {
        std::memcpy(result.data + side * (side * index + a), &covariance[a], sizeof covariance[a]);
      }
    }
  }
}

}  // namespace pcl_rms::detail
