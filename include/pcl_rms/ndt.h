#pragma once
/// \file
/// PCL's NDT, many times as fast.

#include <pcl/registration/ndt.h>
#include <pcl_rms/accelerated.h>
#include <pcl_rms/search/kdtree.h>

namespace pcl_rms {

/// Another name for the Accelerated class.
#if PCL_VERSION_COMPARE(>=, 1, 13, 0)
template <typename PointSource, typename PointTarget, typename Scalar = float>
using NormalDistributionsTransform =
    Accelerated<pcl::NormalDistributionsTransform<PointSource, PointTarget, Scalar>>;
#else
template <typename PointSource, typename PointTarget>
using NormalDistributionsTransform =
    Accelerated<pcl::NormalDistributionsTransform<PointSource, PointTarget>>;
#endif

}  // namespace pcl_rms
