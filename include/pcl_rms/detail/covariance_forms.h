#pragma once
// Giving a sample's covariances to a registration, in whichever form it takes them.

#include <pcl_rms/sampler.h>

#include <memory>
#include <type_traits>
#include <vector>

namespace pcl_rms {
namespace detail {

/// Of two overloads that fit, the one with the higher rank is called.
template <int N>
struct Rank : Rank<N - 1> {};
template <>
struct Rank<0> {};

template <typename Allocator>
std::vector<Eigen::Matrix4d, Allocator> padded(const Covariances& covariances) {
  std::vector<Eigen::Matrix4d, Allocator> wide(covariances.size(), Eigen::Matrix4d::Zero());
  for (std::size_t i = 0; i < wide.size(); ++i) {
    wide[i].template topLeftCorner<3, 3>() = covariances[i];
  }
  return wide;
}

/// PCL's GICP.
template <typename Registration, typename S>
auto handOver(Registration& to, const S& sampler, Rank<3> /*unused*/)
    -> decltype(to.setSourceCovariances(sampler.getSampleCovariances()), void()) {
  to.setSourceCovariances(sampler.getSampleCovariances());
}

/// fast_gicp.
template <typename Registration, typename S, typename A = Eigen::aligned_allocator<Eigen::Matrix4d>>
auto handOver(Registration& to, const S& sampler, Rank<2> /*unused*/)
    -> decltype(to.setSourceCovariances(padded<A>({})), void()) {
  to.setSourceCovariances(padded<A>(*sampler.getSampleCovariances()));
}

/// small_gicp.
template <typename Registration, typename S, typename A = std::allocator<Eigen::Matrix4d>>
auto handOver(Registration& to, const S& sampler, Rank<1> /*unused*/)
    -> decltype(to.setSourceCovariances(padded<A>({})), void()) {
  to.setSourceCovariances(padded<A>(*sampler.getSampleCovariances()));
}

template <typename Registration, typename S>
void handOver(Registration& /*takes_none*/, const S& /*sampler*/, Rank<0> /*unused*/) {}

}  // namespace detail
}  // namespace pcl_rms
