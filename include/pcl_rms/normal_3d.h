#pragma once
/// \file
/// pcl::NormalEstimation, many times as fast.

#include <pcl/features/normal_3d.h>
#include <pcl_rms/detail/normal_estimator.h>
#include <pcl_rms/search/kdtree.h>

namespace pcl_rms {

/// A pcl::NormalEstimation with the same normals and curvatures, to rounding.
template <typename PointInT, typename PointOutT>
class NormalEstimation : public detail::NormalEstimator<pcl::NormalEstimation<PointInT, PointOutT>,
                                                        PointInT, PointOutT> {
 public:
  using Ptr = pcl::shared_ptr<NormalEstimation>;             ///< Shared pointer.
  using ConstPtr = pcl::shared_ptr<const NormalEstimation>;  ///< Shared pointer to const.

 private:
  int threadsToUse() const override { return 1; }
};

}  // namespace pcl_rms
