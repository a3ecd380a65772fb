#pragma once
/// \file
/// pcl::search::KdTree, several times as fast.

#include <pcl_rms/detail/stock_search.h>
#include <pcl_rms/kdtree_flann.h>

namespace pcl_rms {
namespace search {

/// A pcl::search::KdTree with a pcl_rms::KdTreeFLANN inside, for any class with `setSearchMethod`.
template <typename PointT, typename Tree = KdTreeFLANN<PointT>>
using KdTree = detail::ExactSearch<PointT, Tree>;

}  // namespace search
}  // namespace pcl_rms
