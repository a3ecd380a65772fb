#pragma once
// What differs between the classes that Accelerated and SampledRegistration wrap.

#include <pcl_rms/detail/covariance_forms.h>

#include <type_traits>
#include <utility>

namespace pcl {
template <typename PointSource, typename PointTarget, typename Scalar>
class Registration;
template <typename PointSource, typename PointTarget, typename Scalar>
class IterativeClosestPoint;
template <typename PointSource, typename PointTarget, typename Scalar>
class IterativeClosestPointNonLinear;
template <typename PointSource, typename PointTarget, typename Scalar>
class IterativeClosestPointWithNormals;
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

// The ancestor that has one of these names, if any. Forks put them in other namespaces, and give
// them other template parameters, so they cannot be declared here.
template <typename Class>
auto lsqGicpIn(Rank<2> /*unused*/) -> class Class::FastGICP*;
template <typename Class>
auto lsqGicpIn(Rank<1> /*unused*/) -> class Class::NanoGICP*;
template <typename Class>
void* lsqGicpIn(Rank<0> /*unused*/);
template <typename Class>
using LsqGicpIn = std::remove_pointer_t<decltype(lsqGicpIn<Class>(Rank<2>()))>;

template <typename Class>
auto isVoxelGicp(Rank<1> /*unused*/) -> std::is_same<class Class::FastVGICP, Class>;
template <typename Class>
std::false_type isVoxelGicp(Rank<0> /*unused*/);

template <typename Class>
auto isSmallGicp(Rank<1> /*unused*/) -> std::is_same<class Class::RegistrationPCL, Class>;
template <typename Class>
std::false_type isSmallGicp(Rank<0> /*unused*/);

template <typename Class, typename = decltype(Class::search_method)>
auto isNdtOmp(Rank<1> /*unused*/) -> std::is_same<class Class::NormalDistributionsTransform, Class>;
template <typename Class>
std::false_type isNdtOmp(Rank<0> /*unused*/);

/// Whose loop a class runs. Lsq is that of fast_gicp, DLO and DLIO.
enum class Family { Icp, Gicp, Ndt, NdtOmp, Lsq, SmallGicp, Other };

template <typename Class>
struct FamilyOf {
  static constexpr bool kTakesCovariances = TakesCovariances<ToSource, Class>::value;
  static constexpr Family value =  // NOLINT(readability-identifier-naming): as in the standard
      decltype(isNdtOmp<Class>(Rank<1>()))::value                           ? Family::NdtOmp
      : kTakesCovariances && !std::is_void<LsqGicpIn<Class>>::value         ? Family::Lsq
      : kTakesCovariances && decltype(isSmallGicp<Class>(Rank<1>()))::value ? Family::SmallGicp
                                                                            : Family::Other;
};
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

/// Whether its cost is known: it is the very class of its family, and no subclass.
template <typename Base>
struct IsKnown
    : std::integral_constant<
          bool, familyOf<Base>() != Family::Other &&
                    std::is_same<Base, std::conditional_t<familyOf<Base>() == Family::Lsq,
                                                          LsqGicpIn<Base>, Solver<Base>>>::value> {
};
template <typename... Arguments>
struct IsKnown<pcl::IterativeClosestPointWithNormals<Arguments...>> : std::true_type {};
template <typename... Arguments>
struct IsKnown<pcl::IterativeClosestPointNonLinear<Arguments...>> : std::true_type {};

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
