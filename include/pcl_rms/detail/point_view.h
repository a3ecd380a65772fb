#pragma once
// A typed cloud as the compiled tree and grid read it.

#include <pcl/point_cloud.h>
#include <pcl_rms/detail/cloud_view.h>

#include <type_traits>
#include <typeinfo>
#include <vector>

namespace pcl_rms {
namespace detail {

/// Of two overloads that fit, the one with the higher rank is called.
template <int N>
struct Rank : Rank<N - 1> {};
template <>
struct Rank<0> {};

/// Whether it is of just this class, and not of one derived from it.
template <typename Class, typename Object>
bool isA(const Object& object) {
  return typeid(object) == typeid(Class);
}

template <typename PointT>
auto startsWithXyz(Rank<1> /*unused*/) -> decltype(void(&std::declval<PointT&>().z), true) {
  alignas(PointT) const char start[sizeof(PointT)] = {};  // It may have no default constructor.
  const void* const storage = start;
  const PointT& point = *static_cast<const PointT*>(storage);
  return sizeof(PointT) >= 16 && std::is_same<decltype(point.x), float>::value &&
         reinterpret_cast<const char*>(&point.x) == start &&
         reinterpret_cast<const char*>(&point.y) == start + 4 &&
         reinterpret_cast<const char*>(&point.z) == start + 8;
}
template <typename PointT>
bool startsWithXyz(Rank<0> /*unused*/) {
  return false;
}
template <typename PointT>
bool startsWithXyz() {
  return startsWithXyz<PointT>(Rank<1>());
}

/// For points that start with x, y and z.
template <typename PointT>
CloudView pointsOf(const pcl::PointCloud<PointT>& cloud,
                   const std::vector<int>* indices = nullptr) {
  CloudView view;
  view.data = reinterpret_cast<const std::uint8_t*>(cloud.points.data());
  view.size = cloud.size();
  view.point_step = sizeof(PointT);
  view.indices = indices;
  return view;
}

}  // namespace detail
}  // namespace pcl_rms
