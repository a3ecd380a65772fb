#pragma once
/// \file
/// pcl::NormalEstimationOMP, many times as fast.

#include <pcl/features/normal_3d_omp.h>
#include <pcl_rms/normal_3d.h>

namespace pcl_rms {

/// A pcl::NormalEstimationOMP with the same normals and curvatures, to rounding, on as many
/// threads.
template <typename PointInT, typename PointOutT>
class NormalEstimationOMP
    : public detail::NormalEstimator<pcl::NormalEstimationOMP<PointInT, PointOutT>, PointInT,
                                     PointOutT> {
  using Base =
      detail::NormalEstimator<pcl::NormalEstimationOMP<PointInT, PointOutT>, PointInT, PointOutT>;

 public:
  using Ptr = pcl::shared_ptr<NormalEstimationOMP>;             ///< Shared pointer.
  using ConstPtr = pcl::shared_ptr<const NormalEstimationOMP>;  ///< Shared pointer to const.

  using Base::Base;

 private:
  int threadsToUse() const override { return static_cast<int>(this->threads_); }
};

}  // namespace pcl_rms
