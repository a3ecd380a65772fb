#pragma once
// The fastest search that a plain program can have. PCL has one like it from 1.15.1 on.

#include <pcl/search/kdtree.h>

#if __has_include(<nanoflann.hpp>)
#include <nanoflann.hpp>
#endif

namespace pcl_rms::tools {

#ifdef NANOFLANN_VERSION
constexpr bool kHasNanoflann = true;

/// For nearest neighbours in a whole cloud of finite points.
template <typename PointT>
class NanoflannTree : public pcl::search::KdTree<PointT> {
  using Base = pcl::search::KdTree<PointT>;
  using Built = decltype(std::declval<Base>().setInputCloud({}));
  using Rows = Eigen::Matrix<float, Eigen::Dynamic, 3, Eigen::RowMajor>;
  using Index = nanoflann::KDTreeEigenMatrixAdaptor<Rows, 3, nanoflann::metric_L2_Simple>;

 public:
  Built setInputCloud(const typename Base::PointCloudConstPtr& cloud,
                      const typename Base::IndicesConstPtr& /*indices*/ = {}) override {
    this->input_ = cloud;
    rows_ = cloud->getMatrixXfMap(3, sizeof(PointT) / sizeof(float), 0).transpose();
    index_ = std::make_unique<Index>(3, rows_, 15);
    return static_cast<Built>(true);
  }

  int nearestKSearch(const PointT& point, int k, std::vector<int>& indices,
                     std::vector<float>& distances) const override {
    indices.resize(k);
    distances.resize(k);
    nanoflann::KNNResultSet<float, int> found(k);
    found.init(indices.data(), distances.data());
#if NANOFLANN_VERSION >= 0x150
    index_->index_->findNeighbors(found, point.data, {});
#else
    index_->index->findNeighbors(found, point.data, {});
#endif
    return static_cast<int>(found.size());
  }

 private:
  Rows rows_;
  std::unique_ptr<Index> index_;
};
#else
constexpr bool kHasNanoflann = false;
template <typename PointT>
using NanoflannTree = pcl::search::KdTree<PointT>;
#endif

}  // namespace pcl_rms::tools
