#pragma once
/// \file
/// pcl::KdTreeFLANN, several times as fast.

#include <pcl_rms/detail/exact_tree.h>

namespace pcl_rms {

/// A pcl::KdTreeFLANN with the same neighbours and distances. Its const queries are safe from many
/// threads. With an epsilon, another distance or a point representation, FLANN runs.
///
/// PCL's `makeShared` is not virtual, so call it on this class, and not through a pointer to PCL's.
template <typename PointT, typename Dist = ::flann::L2_Simple<float>>
using KdTreeFLANN = detail::ExactTree<PointT, Dist>;

}  // namespace pcl_rms
