#pragma once
/// \file
/// PCL's ICP, many times as fast.

#include <pcl/registration/icp.h>
#include <pcl_rms/accelerated.h>
#include <pcl_rms/search/kdtree.h>

namespace pcl_rms {

/// Another name for the Accelerated class.
template <typename PointSource, typename PointTarget, typename Scalar = float>
using IterativeClosestPoint =
    Accelerated<pcl::IterativeClosestPoint<PointSource, PointTarget, Scalar>>;

/// Another name for the Accelerated class.
template <typename PointSource, typename PointTarget, typename Scalar = float>
using IterativeClosestPointWithNormals =
    Accelerated<pcl::IterativeClosestPointWithNormals<PointSource, PointTarget, Scalar>>;

}  // namespace pcl_rms
