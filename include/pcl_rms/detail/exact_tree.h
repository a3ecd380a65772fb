#pragma once
// pcl::KdTreeFLANN with a PointTree in place of FLANN's index.

#include <pcl/kdtree/kdtree_flann.h>
#include <pcl_rms/detail/point_tree.h>
#include <pcl_rms/detail/point_view.h>

#include <vector>

namespace pcl_rms {
namespace detail {

/// Whether a search with this representation measures the plain distance in space.
template <typename PointT>
bool isEuclidean(const pcl::PointRepresentation<PointT>& representation) {
  return isA<pcl::DefaultPointRepresentation<PointT>>(representation) &&
         representation.isTrivial() && representation.getNumberOfDimensions() == 3 &&
         startsWithXyz<PointT>();
}

template <typename PointT>
bool hasEuclideanDefault() {
  return isEuclidean(pcl::DefaultPointRepresentation<PointT>());
}

template <typename PointT, typename Dist = ::flann::L2_Simple<float>>
class ExactTree : public pcl::KdTreeFLANN<PointT, Dist> {
  using Flann = pcl::KdTreeFLANN<PointT, Dist>;
#if PCL_VERSION_COMPARE(>=, 1, 12, 0)
  using Count = unsigned;
#else
  using Count = int;
#endif

 public:
  using Ptr = pcl::shared_ptr<ExactTree>;
  using ConstPtr = pcl::shared_ptr<const ExactTree>;
  using Flann::nearestKSearch;
  using Flann::radiusSearch;
  using typename Flann::IndicesConstPtr;
  using typename Flann::PointCloudConstPtr;

  ExactTree(bool sorted = true) : Flann(sorted) {}  // NOLINT(google-explicit-constructor)

  Ptr makeShared() { return Ptr(new ExactTree(*this)); }

  /// PCL's setPointRepresentation is not virtual, but ends here.
  void setInputCloud(const PointCloudConstPtr& cloud,
                     const IndicesConstPtr& indices = IndicesConstPtr()) override {
    is_flanns_ = !cloud || is_approximate_ || !isEuclidean(*this->point_representation_) ||
                 !std::is_same<Dist, ::flann::L2_Simple<float>>::value;
    tree_ = is_flanns_ ? nullptr : treeOf(pointsOf(*cloud, indices.get()), threads_);
    if (tree_) {
      this->input_ = cloud;
      this->indices_ = indices;
    } else {  // It also says what is wrong with a cloud that has no point.
      Flann::setInputCloud(cloud, indices);
    }
  }

  void setEpsilon(float epsilon) override {
    is_approximate_ = epsilon != 0;
    if (is_approximate_ && tree_) {  // FLANN's setter clears the members that it is given.
      setInputCloud(PointCloudConstPtr(this->input_), IndicesConstPtr(this->indices_));
    }
    Flann::setEpsilon(epsilon);
  }

  int nearestKSearch(const PointT& point, Count k, std::vector<int>& indices,
                     std::vector<float>& distances) const override {
    return tree_ ? findNearest(*tree_, reinterpret_cast<const float*>(&point),
                               static_cast<std::size_t>(k), indices, distances)
                 : Flann::nearestKSearch(point, k, indices, distances);
  }

  int radiusSearch(const PointT& point, double radius, std::vector<int>& indices,
                   std::vector<float>& distances, unsigned most = 0) const override {
    if (tree_) {
      return findWithin(*tree_, reinterpret_cast<const float*>(&point), radius, most, this->sorted_,
                        indices, distances);
    }
    indices.clear();
    distances.clear();
    return is_flanns_ ? Flann::radiusSearch(point, radius, indices, distances, most) : 0;
  }

 private:
  template <typename>
  friend struct StockSearch;

  TreePtr tree_;
  bool is_flanns_ = false;
  bool is_approximate_ = false;
  int threads_ = 1;
};

}  // namespace detail
}  // namespace pcl_rms
