// The trees that are in use, by a checksum of their points. A scan that was the source is the next
// target, and one map serves several searches, so each is built once.

#include <atomic>
#include <mutex>
#include <unordered_map>

#include "kernels/neighbour_sum.h"
#include "kernels/parallel.h"
#include "search/point_tree.h"

namespace pcl_rms::detail {
namespace {

class TreeCache {
 public:
  /// It is never destroyed, since a user's global may hold a tree for longer.
  static TreeCache& instance() {
    static auto* const cache = new TreeCache;
    return *cache;
  }

  TreePtr find(std::uint64_t checksum) {
    const std::lock_guard lock(mutex_);
    const auto entry = trees_.find(checksum);
    return entry != trees_.end() ? entry->second.lock() : nullptr;
  }

  /// The cache holds no tree alive.
  TreePtr add(std::uint64_t checksum, const PointTree* built) {
    TreePtr tree(built, [this, checksum](const PointTree* dead) {
      delete dead;
      const std::lock_guard lock(mutex_);
      if (const auto entry = trees_.find(checksum);
          entry != trees_.end() && entry->second.expired()) {
        trees_.erase(entry);
      }
    });
    const std::lock_guard lock(mutex_);
    trees_[checksum] = tree;
    return tree;
  }

 private:
  std::mutex mutex_;
  std::unordered_map<std::uint64_t, std::weak_ptr<const PointTree>> trees_;
};

std::uint64_t mixed(std::uint64_t first, std::uint64_t second) {
  constexpr std::uint64_t kOdd = 0xD6E8FEB86659FD93;
  std::uint64_t hash = first * kOdd;
  hash = ((hash ^ hash >> 32) + second) * kOdd;
  return (hash ^ hash >> 32) * kOdd ^ hash >> 29;
}

/// It adds up a hash of each point, so none waits for another. The order of the indices counts,
/// since it decides ties.
std::uint64_t checksumOf(const CloudView& cloud, int threads) {
  std::atomic<std::uint64_t> checksum{mixed(cloud.size, cloud.count())};
  inChunks(threads, cloud.count(), 1 << 15, [&](auto, std::size_t begin, std::size_t end) {
    std::uint64_t sum = 0;
    forEachPoint(cloud, begin, end, [&](const Point& point, std::size_t i) {
      const auto words = bitCast<std::array<std::uint64_t, 2>>(point);
      sum += mixed(words[0], words[1]) * (2 * i + 1);
    });
    checksum += sum;
  });
  return checksum;
}

}  // namespace

TreePtr treeOf(const CloudView& cloud, int threads) {
  const std::uint64_t checksum = checksumOf(cloud, threads);
  if (TreePtr known = TreeCache::instance().find(checksum)) {
    return known;
  }
  auto tree = std::make_unique<PointTree>(cloud, threads);
  return sizeOf(*tree) > 0 ? TreeCache::instance().add(checksum, tree.release()) : nullptr;
}

}  // namespace pcl_rms::detail
