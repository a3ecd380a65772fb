#pragma once

#include <pcl/kdtree/kdtree_flann.h>
#include <pcl/search/kdtree.h>
#include <pcl_rms/detail/cloud_access.h>
#include <pcl_rms/detail/point_tree.h>

#include <atomic>
#include <mutex>
#include <typeinfo>
#include <vector>

namespace pcl_rms {
namespace detail {

/// Whether a PointTree can read clouds of this type.
template <typename PointT>
bool startsWithXyz() {
  const PointT point{};
  const auto* start = reinterpret_cast<const char*>(&point);
  return sizeof(PointT) >= 16 && std::is_same<decltype(PointT::x), float>::value &&
         reinterpret_cast<const char*>(&point.x) == start &&
         reinterpret_cast<const char*>(&point.y) == start + 4 &&
         reinterpret_cast<const char*>(&point.z) == start + 8;
}

/// Whether a search with this representation measures the plain distance in space.
template <typename PointT>
bool isEuclidean(const pcl::PointRepresentation<PointT>& representation) {
  return typeid(representation) == typeid(pcl::DefaultPointRepresentation<PointT>) &&
         representation.isTrivial() && representation.getNumberOfDimensions() == 3 &&
         startsWithXyz<PointT>();
}

/// Whether a search finds the nearest points in space, among all of its cloud.
template <typename PointT>
bool measuresPlainly(const pcl::search::KdTree<PointT>& search) {
  return isEuclidean(*search.getPointRepresentation()) && !search.getIndices();
}

/// PCL's k-d tree with the same answers, for less. A PointTree finds the one nearest point, and
/// stays if the same points are set again. FLANN's index is built only when another query needs it.
template <typename PointT>
class FastSearch : public pcl::search::KdTree<PointT> {
  using Stock = pcl::search::KdTree<PointT>;
  using Flann = pcl::KdTreeFLANN<PointT>;

 public:
  using Ptr = pcl::shared_ptr<FastSearch>;

  FastSearch() { this->tree_.reset(new Index); }

  /// Whether this class answers as the given search does.
  static bool standsInFor(const Stock* search) {
    return search != nullptr &&
           (typeid(*search) == typeid(Stock) || typeid(*search) == typeid(FastSearch)) &&
           measuresPlainly(*search);
  }

  Ptr copy() const {
    Ptr other(new FastSearch);
    other->setPointRepresentation(this->getPointRepresentation());
    other->offer(tree());
    if (this->getInputCloud()) {
      other->setInputCloud(this->getInputCloud(), this->getIndices());
    }
    other->offer(nullptr);
    return other;
  }

  /// Null without an input, or under a point representation of the user's.
  const TreePtr& tree() const { return index().tree; }
  /// The next input takes this tree, if it holds the same points.
  void offer(const TreePtr& tree) { index().offered = tree; }

 private:
  /// PCL's own setPointRepresentation is not virtual, but ends in this class's setInputCloud.
  struct Index : Flann {
#if PCL_VERSION_COMPARE(>=, 1, 12, 0)
    using Count = unsigned;
#else
    using Count = int;
#endif
    using Flann::nearestKSearch;
    using Flann::radiusSearch;

    void setInputCloud(const typename Flann::PointCloudConstPtr& cloud,
                       const typename Flann::IndicesConstPtr& indices) override {
      // FLANN is as fast for so few, and a tie then goes as it does in PCL.
      constexpr std::size_t kFewestPoints = 1000;
      const bool suits = cloud && isEuclidean(*this->point_representation_);
      CloudView view = suits ? viewOf(*cloud) : CloudView();
      view.indices = indices.get();
      tree = treeOf(view, {tree, offered});
      this->input_ = cloud;
      this->indices_ = indices;
      answers = tree && sizeOf(*tree) >= kFewestPoints;
      has_flann = false;
      if (!answers) {
        buildFlann();
      }
    }

    int nearestKSearch(const PointT& point, Count k, std::vector<int>& indices,
                       std::vector<float>& distances) const override {
      if (k != 1 || !answers) {
        buildFlann();
        return Flann::nearestKSearch(point, k, indices, distances);
      }
      const Match match = findNearest(*tree, reinterpret_cast<const float*>(&point));
      indices.assign(1, match.index);
      distances.assign(1, match.squared_distance);
      return 1;
    }

    int radiusSearch(const PointT& point, double radius, std::vector<int>& indices,
                     std::vector<float>& distances, unsigned most) const override {
      buildFlann();
      return Flann::radiusSearch(point, radius, indices, distances, most);
    }

    void buildFlann() const {
      if (has_flann) {
        return;
      }
      const std::lock_guard<std::mutex> lock(mutex);
      if (!has_flann) {
        const auto cloud = this->input_;  // FLANN's setter clears its members first.
        const auto indices = this->indices_;
        const_cast<Index*>(this)->Flann::setInputCloud(cloud, indices);
        has_flann = true;
      }
    }

    TreePtr tree, offered;
    bool answers = false;
    mutable std::atomic<bool> has_flann{true};
    mutable std::mutex mutex;
  };

  Index& index() const { return static_cast<Index&>(*this->tree_); }
};

}  // namespace detail
}  // namespace pcl_rms
