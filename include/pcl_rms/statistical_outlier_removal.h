#pragma once
/// \file
/// pcl::StatisticalOutlierRemoval, many times as fast.

#include <pcl/filters/statistical_outlier_removal.h>
#include <pcl_rms/detail/outlier_filter.h>

namespace pcl_rms {

/// A pcl::StatisticalOutlierRemoval that keeps and removes the same points.
template <typename PointT>
class StatisticalOutlierRemoval
    : public detail::OutlierFilter<pcl::StatisticalOutlierRemoval<PointT>, PointT> {
  using Base = detail::OutlierFilter<pcl::StatisticalOutlierRemoval<PointT>, PointT>;

 public:
  using Ptr = pcl::shared_ptr<StatisticalOutlierRemoval<PointT>>;  ///< Shared pointer.
  /// Shared pointer to const.
  using ConstPtr = pcl::shared_ptr<const StatisticalOutlierRemoval<PointT>>;

  using Base::Base;

  /// \cond
 protected:
  using Base::applyFilter;
  void applyFilter(std::vector<int>& indices) override {
    const int k = this->getMeanK();
    this->filterBy(indices, k > 0, 1, [&](const auto& queries, const auto& tree) {
      return detail::splitByMeanDistance(queries, tree, static_cast<std::size_t>(k),
                                         this->getStddevMulThresh(), this->negative_);
    });
  }
  /// \endcond
};

/// For a pcl::PCLPointCloud2, PCL's code runs.
template <>
class StatisticalOutlierRemoval<pcl::PCLPointCloud2>
    : public pcl::StatisticalOutlierRemoval<pcl::PCLPointCloud2> {
 public:
  using Ptr = pcl::shared_ptr<StatisticalOutlierRemoval>;             ///< Shared pointer.
  using ConstPtr = pcl::shared_ptr<const StatisticalOutlierRemoval>;  ///< Shared pointer to const.

  using pcl::StatisticalOutlierRemoval<pcl::PCLPointCloud2>::StatisticalOutlierRemoval;
};

}  // namespace pcl_rms
