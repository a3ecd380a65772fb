#pragma once
// Giving covariances to a registration, in whichever form it takes them.

#include <pcl_rms/detail/point_view.h>
#include <pcl_rms/sampler.h>

#include <memory>
#include <stdexcept>
#include <string>
#include <type_traits>
#include <vector>

namespace pcl_rms {
namespace detail {

struct ToSource {
  template <typename Registration, typename Form>
  static auto set(Registration& to, const Form& form) -> decltype(to.setSourceCovariances(form)) {
    return to.setSourceCovariances(form);
  }
};

struct ToTarget {
  template <typename Registration, typename Form>
  static auto set(Registration& to, const Form& form) -> decltype(to.setTargetCovariances(form)) {
    return to.setTargetCovariances(form);
  }
};

using CovariancesPtr = pcl::shared_ptr<Covariances>;
using Padded = std::vector<Eigen::Matrix4d>;
using AlignedPadded = std::vector<Eigen::Matrix4d, Eigen::aligned_allocator<Eigen::Matrix4d>>;

template <typename List>
List padded(const Covariances& covariances) {
  List wide(covariances.size(), Eigen::Matrix4d::Zero());
  for (std::size_t i = 0; i < wide.size(); ++i) {
    wide[i].template topLeftCorner<3, 3>() = covariances[i];
  }
  return wide;
}

/// PCL's GICP.
template <typename To, typename Registration>
auto give(Registration& to, const CovariancesPtr& covariances, Rank<4> /*unused*/)
    -> decltype(To::set(to, covariances), void()) {
  To::set(to, covariances);
}

/// fast_gicp and DLO.
template <typename To, typename Registration>
auto give(Registration& to, const CovariancesPtr& covariances, Rank<3> /*unused*/)
    -> decltype(To::set(to, AlignedPadded()), void()) {
  To::set(to, padded<AlignedPadded>(*covariances));
}

/// small_gicp.
template <typename To, typename Registration>
auto give(Registration& to, const CovariancesPtr& covariances, Rank<2> /*unused*/)
    -> decltype(To::set(to, Padded()), void()) {
  To::set(to, padded<Padded>(*covariances));
}

/// DLIO.
template <typename To, typename Registration>
auto give(Registration& to, const CovariancesPtr& covariances, Rank<1> /*unused*/)
    -> decltype(To::set(to, std::shared_ptr<AlignedPadded>()), void()) {
  To::set(to, std::make_shared<AlignedPadded>(padded<AlignedPadded>(*covariances)));
}

template <typename To, typename Registration>
auto give(Registration& to, const CovariancesPtr& covariances, Rank<0> /*unused*/)
    -> decltype(To::set(to, std::shared_ptr<Padded>()), void()) {
  To::set(to, std::make_shared<Padded>(padded<Padded>(*covariances)));
}

template <typename To, typename Registration, typename = void>
struct TakesCovariances : std::false_type {};
template <typename To, typename Registration>
struct TakesCovariances<To, Registration,
                        decltype(give<To>(std::declval<Registration&>(), {}, Rank<4>()))>
    : std::true_type {};

/// What a pointer of any kind points to, or else the object itself.
template <typename Pointer>
auto objectOf(Pointer& pointer, Rank<1> /*unused*/) -> decltype(*pointer) {
  if (!pointer) {
    throw std::invalid_argument("the registration is a null pointer");
  }
  return *pointer;
}
template <typename Object>
Object& objectOf(Object& object, Rank<0> /*unused*/) {
  return object;
}

template <typename Handle>
using ObjectOf = std::remove_reference_t<decltype(objectOf(std::declval<Handle&>(), Rank<1>()))>;

/// An empty sample is let through, since PCL refuses it as a source and keeps the one before.
template <typename Registration>
auto checkSourceSize(Registration& to, std::size_t size, Rank<1> /*unused*/)
    -> decltype(void(to.getInputSource()->size())) {
  const std::size_t has = to.getInputSource() ? to.getInputSource()->size() : 0;
  if (has != size && size > 0) {
    throw std::invalid_argument("the registration's source has " + std::to_string(has) +
                                " points, and the sample " + std::to_string(size) +
                                "; call setInputSource with the sample first");
  }
}
template <typename Registration>
void checkSourceSize(Registration& /*to*/, std::size_t /*size*/, Rank<0> /*unused*/) {}

/// Works the covariances out only if the registration takes them.
template <typename To, typename Registration, typename Get>
std::enable_if_t<TakesCovariances<To, Registration>::value> offer(Registration& to,
                                                                  const Get& get) {
  give<To>(to, get(), Rank<4>());
}
template <typename To, typename Registration, typename Get>
std::enable_if_t<!TakesCovariances<To, Registration>::value> offer(Registration& /*to*/,
                                                                   const Get& /*get*/) {}

}  // namespace detail
}  // namespace pcl_rms
