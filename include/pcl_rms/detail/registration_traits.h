#pragma once
// What differs between the classes that SampledRegistration wraps.

#include <pcl_rms/detail/covariance_forms.h>

namespace pcl {
template <typename PointSource, typename PointTarget, typename Scalar>
class Registration;
template <typename PointSource, typename PointTarget, typename Scalar>
class IterativeClosestPoint;
template <typename PointSource, typename PointTarget, typename Scalar>
class IterativeClosestPointNonLinear;
}  // namespace pcl

namespace pcl_rms {
namespace detail {

/// The pcl::Registration in a class. Some classes make its members private; through it they are
/// not.
template <typename S, typename T, typename ScalarT>
struct RegistrationParts {
  using Root = pcl::Registration<S, T, ScalarT>;
  using SourcePoint = S;
  using TargetPoint = T;
  using Scalar = ScalarT;
};

template <typename S, typename T, typename Scalar>
RegistrationParts<S, T, Scalar> partsOf(const pcl::Registration<S, T, Scalar>* registration);

/// The class whose computeTransformation a subclass of Base may call.
template <typename Base>
struct SolverOf {
  using Type = Base;
};
template <typename S, typename T, typename Scalar>
struct SolverOf<pcl::IterativeClosestPointNonLinear<S, T, Scalar>> {
  using Type = pcl::IterativeClosestPoint<S, T, Scalar>;
};

// Base's own clearSource and clearTarget, where it has them.
template <typename Base>
auto clearSource(Base& base, Rank<1> /*unused*/) -> decltype(base.clearSource()) {
  return base.Base::clearSource();
}
template <typename Base>
void clearSource(Base& /*base*/, Rank<0> /*unused*/) {}

template <typename Base>
auto clearTarget(Base& base, Rank<1> /*unused*/) -> decltype(base.clearTarget()) {
  return base.Base::clearTarget();
}
template <typename Base>
void clearTarget(Base& /*base*/, Rank<0> /*unused*/) {}

}  // namespace detail
}  // namespace pcl_rms
