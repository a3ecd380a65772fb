#pragma once
/// \file
/// Any PCL registration, many times as fast.

#include <pcl_rms/detail/accelerated/gicp_stages.h>
#include <pcl_rms/detail/accelerated/icp_stages.h>
#include <pcl_rms/detail/accelerated/ndt_stages.h>

#include <cstddef>
#include <string>
#include <type_traits>
#include <utility>
#include <vector>

namespace pcl_rms {

/// How an `align` of Accelerated went about its work.
enum class AlignMode {
  None,    ///< There has been none.
  Sample,  ///< The base ran on a sample, and its pose was then refined over all points.
  Whole,   ///< The base ran on all points, with the faster search and covariances.
  Plain    ///< The base ran on all points, with its own covariances.
};

/// What the last `align` of Accelerated did, and why.
struct AlignReport {
  AlignMode mode = AlignMode::None;  ///< What gave the pose.
  std::string reason;                ///< Why it was not a sample, in a few words; else empty.
  std::size_t sample_size = 0;       ///< Zero if none was drawn.
  bool used_coarse_stage = false;    ///< Whether that found the pose, where the guess did not.
};

namespace detail {

template <typename Base>
using HoldsCovariances =
    decltype(GicpMembers<Base>::holdsCovariances(std::declval<GicpMembers<Base>&>(), Rank<1>()));

template <typename Base>
using StagesFor =
    std::conditional_t<familyOf<Base>() == Family::Icp, IcpStages<Base>,
                       std::conditional_t<familyOf<Base>() == Family::Ndt, NdtStages<Base>,
                                          std::conditional_t<HoldsCovariances<Base>::value,
                                                             GicpStages<Base>, Stages<Base>>>>;

}  // namespace detail

/// The registration class `Base`, with a faster `align`. Change the type, and keep every other
/// line.
///
/// \code
/// pcl_rms::Accelerated<pcl::GeneralizedIterativeClosestPoint<PointT, PointT>> gicp;
/// \endcode
///
/// Outside `align` the object is the base, and holds your own clouds. Within it the base runs on a
/// sample of the source, and its pose is then refined over all points. Where a sample does not
/// suit your settings, or does not settle the pose, the base runs on all points.
///
/// \tparam Base a class derived from pcl::Registration
template <typename Base>
class Accelerated : public detail::StagesFor<Base> {
  using Stages = detail::StagesFor<Base>;

 public:
  using Ptr = pcl::shared_ptr<Accelerated<Base>>;             ///< Shared pointer.
  using ConstPtr = pcl::shared_ptr<const Accelerated<Base>>;  ///< Shared pointer to const.

  using Stages::Stages;

  /// The sampler, to set or to read: a BalancedSampling with an automatic leaf, unless it was
  /// replaced. A copy of this object has a copy of it.
  using Stages::getSampler;
  /// Replaces the sampler, for example by one from makeSampler.
  /// \throws std::invalid_argument if it is null or not a Sampler
  using Stages::setSampler;
  /// Whether another start is sought if the guess leads to a poor fit. The default is true.
  using Stages::setCoarseStage;
  /// Whether that is so.
  using Stages::getCoarseStage;

  /// What the last `align` did, and why.
  const AlignReport& getAlignReport() const { return report_; }

  /// \cond
 protected:
  using typename Stages::Root;
  using typename Stages::Source;
  using typename Stages::Transform;

  void computeTransformation(Source& output, const Transform& guess) override;
  /// \endcond

 private:
  /// Why the base must make one run, on all points, from the user's guess.
  const char* whyOneRun();
  /// Null if the pose is found, and else why not.
  const char* alignBySample(const detail::FitProblem& fit, Source& output, const Transform& guess);
  /// Runs ICP on all points, and again from the coarse stage's pose if it ends in a poor fit.
  void alignIcp(const detail::FitProblem& fit, Source& output, const Transform& guess);
  bool allowsOtherStart();
  detail::FitProblem runSampler();
  bool fitsWell(const detail::FitProblem& fit);

  AlignReport report_;
};

}  // namespace pcl_rms

#include <pcl_rms/impl/accelerated.hpp>
