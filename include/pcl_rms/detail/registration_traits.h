#pragma once
// What differs between the classes that Accelerated and SampledRegistration wrap.

#include <pcl_rms/detail/covariance_forms.h>

#include <type_traits>
#include <typeinfo>
#include <utility>

namespace pcl {
template <typename PointSource, typename PointTarget, typename Scalar>
class Registration;
template <typename PointSource, typename PointTarget, typename Scalar>
class IterativeClosestPoint;
template <typename PointSource, typename PointTarget, typename Scalar>
class IterativeClosestPointNonLinear;
#if PCL_VERSION_COMPARE(>=, 1, 13, 0)
template <typename PointSource, typename PointTarget, typename Scalar>
class GeneralizedIterativeClosestPoint;
template <typename PointSource, typename PointTarget, typename Scalar>
class NormalDistributionsTransform;
#else
template <typename PointSource, typename PointTarget>
class GeneralizedIterativeClosestPoint;
template <typename PointSource, typename PointTarget>
class NormalDistributionsTransform;
#endif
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

template <typename Base>
using PartsOf = decltype(partsOf(std::declval<Base*>()));

/// The class that defines the computeTransformation which Base runs.
template <typename Base>
class SolverOf : Base {
  using Parts = PartsOf<Base>;
  using Matrix = Eigen::Matrix<typename Parts::Scalar, 4, 4>;

  template <typename Owner>
  static Owner* ownerOf(void (Owner::*)(pcl::PointCloud<typename Parts::SourcePoint>&,
                                        const Matrix&));
  template <typename Self>
  static auto find(Rank<1> /*unused*/) -> decltype(ownerOf(&Self::computeTransformation));
  /// IterativeClosestPointNonLinear makes its base's private.
  template <typename S, typename T, typename Scalar>
  static pcl::IterativeClosestPoint<S, T, Scalar>* inherited(
      pcl::IterativeClosestPointNonLinear<S, T, Scalar>*);
  template <typename Self, typename Given = Base>
  static auto find(Rank<0> /*unused*/) -> decltype(inherited(std::declval<Given*>()));

 public:
  template <typename Self = SolverOf>
  static auto pointer() -> decltype(find<Self>(Rank<1>()));
};

template <typename Base>
using Solver = std::remove_pointer_t<decltype(SolverOf<Base>::pointer())>;

/// Which of PCL's loops a class runs.
enum class Family { Icp, Gicp, Ndt, Other };

template <typename Class>
struct FamilyOf : std::integral_constant<Family, Family::Other> {};
template <typename... Arguments>
struct FamilyOf<pcl::IterativeClosestPoint<Arguments...>>
    : std::integral_constant<Family, Family::Icp> {};
template <typename... Arguments>
struct FamilyOf<pcl::GeneralizedIterativeClosestPoint<Arguments...>>
    : std::integral_constant<Family, Family::Gicp> {};
template <typename... Arguments>
struct FamilyOf<pcl::NormalDistributionsTransform<Arguments...>>
    : std::integral_constant<Family, Family::Ndt> {};

template <typename Base>
constexpr Family familyOf() {
  return FamilyOf<Solver<Base>>::value;
}

/// PCL's classes that match features, need normals, or take several clouds.
template <typename Base>
auto hasOwnPointData(Rank<3> /*unused*/) -> decltype(&Base::setSourceFeatures, std::true_type());
template <typename Base>
auto hasOwnPointData(Rank<2> /*unused*/) -> decltype(&Base::setSourceNormals, std::true_type());
template <typename Base>
auto hasOwnPointData(Rank<1> /*unused*/) -> decltype(&Base::addInputSource, std::true_type());
template <typename Base>
std::false_type hasOwnPointData(Rank<0> /*unused*/);
template <typename Base>
using HasOwnPointData = decltype(hasOwnPointData<Base>(Rank<3>()));

/// Whether it is of just this class, and not of one derived from it.
template <typename Class, typename Object>
bool isA(const Object& object) {
  return typeid(object) == typeid(Class);
}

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
