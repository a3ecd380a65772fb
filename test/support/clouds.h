#pragma once

#include <gtest/gtest.h>
#include <pcl/point_cloud.h>
#include <pcl/point_types.h>

#include <algorithm>
#include <iterator>
#include <numeric>
#include <string>
#include <vector>

#include "support/shapes.h"

namespace pcl_rms::test {

using Indices = std::vector<int>;
using Point = pcl::PointXYZI;
using Cloud = pcl::PointCloud<Point>;

template <typename PointT = Point>
typename pcl::PointCloud<PointT>::Ptr cloudOf(const Shape& shape) {
  auto cloud = pcl::make_shared<pcl::PointCloud<PointT>>(shape.size(), 1);
  for (std::size_t i = 0; i < shape.size(); ++i) {
    (*cloud)[i].x = shape[i][0];
    (*cloud)[i].y = shape[i][1];
    (*cloud)[i].z = shape[i][2];
  }
  return cloud;
}

template <typename Filter, typename CloudPtr>
Indices sampleOf(Filter&& filter, const CloudPtr& cloud) {
  Indices indices{-1};  // Stale content must not survive.
  filter.setInputCloud(cloud);
  filter.filter(indices);
  return indices;
}

template <typename Filter>
void setCount(Filter& filter, int count) {
  filter.setMinPoints(count);
  filter.setMaxPoints(count);
}

inline Indices firstIndices(std::size_t count) {
  Indices indices(count);
  std::iota(indices.begin(), indices.end(), 0);
  return indices;
}

inline Indices without(const Indices& all, const Indices& some) {
  Indices rest;
  std::set_difference(all.begin(), all.end(), some.begin(), some.end(), std::back_inserter(rest));
  return rest;
}

/// Intersection over union.
inline double overlap(const Indices& a, const Indices& b) {
  const auto only_a = static_cast<double>(without(a, b).size());
  return (static_cast<double>(a.size()) - only_a) / (static_cast<double>(b.size()) + only_a);
}

}  // namespace pcl_rms::test
