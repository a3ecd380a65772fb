#pragma once
/// \file
/// pcl::RadiusOutlierRemoval, many times as fast.

#include <pcl/filters/radius_outlier_removal.h>
#include <pcl_rms/detail/outlier_filter.h>

namespace pcl_rms {

/// A pcl::RadiusOutlierRemoval that keeps and removes the same points.
template <typename PointT>
class RadiusOutlierRemoval
    : public detail::OutlierFilter<pcl::RadiusOutlierRemoval<PointT>, PointT> {
  using Base = detail::OutlierFilter<pcl::RadiusOutlierRemoval<PointT>, PointT>;

 public:
  using Ptr = pcl::shared_ptr<RadiusOutlierRemoval<PointT>>;  ///< Shared pointer.
  /// Shared pointer to const.
  using ConstPtr = pcl::shared_ptr<const RadiusOutlierRemoval<PointT>>;

  using Base::Base;

#if PCL_VERSION_COMPARE(>=, 1, 15, 0)
  /// As PCL's: 0 is one a core, and the default is 1.
  void setNumberOfThreads(unsigned int threads = 0) {
    Base::setNumberOfThreads(threads);
    threads_ = static_cast<int>(threads);
  }
#endif

  /// \cond
 protected:
  using Base::applyFilter;
  void applyFilter(std::vector<int>& indices) override {
    using detail::Within;
    const detail::Crowding crowding{this->getRadiusSearch(),
                                    this->input_->is_dense       ? Within::UpToDouble
                                    : this->wouldSearchAnImage() ? Within::UpToFloat
                                                                 : Within::BelowFloat,
                                    static_cast<int>(this->getMinNeighborsInRadius()),
                                    this->negative_, PCL_VERSION_COMPARE(>=, 1, 15, 0)};
    this->filterBy(indices, crowding.radius > 0 && crowding.fewest_others >= 0, threads_,
                   [&](const auto& queries, const auto& tree) {
                     return detail::splitByCrowding(queries, tree, crowding, threads_);
                   });
  }
  /// \endcond

 private:
  int threads_ = 1;
};

/// For a pcl::PCLPointCloud2, PCL's code runs.
template <>
class RadiusOutlierRemoval<pcl::PCLPointCloud2>
    : public pcl::RadiusOutlierRemoval<pcl::PCLPointCloud2> {
 public:
  using Ptr = pcl::shared_ptr<RadiusOutlierRemoval>;             ///< Shared pointer.
  using ConstPtr = pcl::shared_ptr<const RadiusOutlierRemoval>;  ///< Shared pointer to const.

  using pcl::RadiusOutlierRemoval<pcl::PCLPointCloud2>::RadiusOutlierRemoval;
};

}  // namespace pcl_rms
