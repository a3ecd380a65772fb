#pragma once
/// \file
/// PCL's GICP, many times as fast.

#include <pcl/registration/gicp.h>
#include <pcl_rms/icp.h>

namespace pcl_rms {

/// Another name for the Accelerated class.
#if PCL_VERSION_COMPARE(>=, 1, 13, 0)
template <typename PointSource, typename PointTarget, typename Scalar = float>
using GeneralizedIterativeClosestPoint =
    Accelerated<pcl::GeneralizedIterativeClosestPoint<PointSource, PointTarget, Scalar>>;
#else
template <typename PointSource, typename PointTarget>
using GeneralizedIterativeClosestPoint =
    Accelerated<pcl::GeneralizedIterativeClosestPoint<PointSource, PointTarget>>;
#endif

}  // namespace pcl_rms
