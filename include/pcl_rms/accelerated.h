#pragma once
/// \file
/// Any PCL registration, many times as fast.

#include <pcl_rms/align_report.h>
#include <pcl_rms/detail/accelerated/icp.h>
#include <pcl_rms/detail/accelerated/lsq_gicp.h>
#include <pcl_rms/detail/accelerated/ndt.h>
#include <pcl_rms/detail/accelerated/pcl_gicp.h>
#include <pcl_rms/detail/accelerated/small_gicp.h>
#include <pcl_rms/detail/accelerated/unknown.h>

namespace pcl_rms {
namespace detail {

/// In the order of Family.
template <typename Base>
using Adapter = std::tuple_element_t<
    static_cast<std::size_t>(familyOf<Base>()),
    std::tuple<IcpAdapter<Base>, PclGicpAdapter<Base>, NdtAdapter<Base>, NdtAdapter<Base>,
               std::conditional_t<IsKnown<Base>::value, LsqSums<Base>, LsqAdapter<Base>>,
               SmallGicpAdapter<Base>, UnknownAdapter<Base>>>;

}  // namespace detail

/// The registration class `Base`, with a faster `align` that gives the base's answer. Change the
/// type, and keep every other line.
///
/// \code
/// pcl_rms::Accelerated<pcl::GeneralizedIterativeClosestPoint<PointT, PointT>> gicp;
/// \endcode
///
/// The base's own iterations run on all points from your guess, with this library's loops over the
/// points. Only a pose that is proven better replaces theirs. Where the base's cost is not known
/// for certain, as in a subclass, its own code runs.
///
/// \tparam Base a class derived from pcl::Registration
template <typename Base>
class Accelerated : public detail::Adapter<Base> {
  using Adapter = detail::Adapter<Base>;

 public:
  using Ptr = pcl::shared_ptr<Accelerated<Base>>;             ///< Shared pointer.
  using ConstPtr = pcl::shared_ptr<const Accelerated<Base>>;  ///< Shared pointer to const.

  using Adapter::Adapter;

  /// The sampler, to set or to read: a BalancedSampling with an automatic leaf and no count, unless
  /// it was replaced. If you give it a count, a GICP or an NDT first runs on that sample, and then
  /// on all points from there. A copy of this object has a copy of it.
  using Adapter::getSampler;
  /// Replaces the sampler, for example by one from makeSampler. Its sample is then used.
  /// \throws std::invalid_argument if it is null or not a Sampler
  using Adapter::setSampler;
  /// Whether another start is sought if the base ends in a poor fit. The default is true.
  using Adapter::setCoarseStage;
  /// Whether that is so.
  using Adapter::getCoarseStage;

  /// With false, only all points are used, whatever the sampler's count. The default is true.
  void setSampling(bool allowed) { wants_sampling_ = allowed; }
  /// Whether a sample is allowed.
  bool getSampling() const { return wants_sampling_; }

  /// Uses up to this many threads; 0 is one a core. The pose does not depend on it. A base that has
  /// such a setting gets it too, and keeps its own default. For any other, the default is 1.
  void setNumberOfThreads(unsigned int threads = 0);

  /// What the last `align` did, and why.
  const AlignReport& getAlignReport() const { return report_; }

  /// \cond
 protected:
  using typename Adapter::Root;
  using typename Adapter::Source;
  using typename Adapter::SourcePoint;
  using typename Adapter::TargetPoint;
  using typename Adapter::Transform;

  void computeTransformation(Source& output, const Transform& guess) override;
  /// \endcond

 private:
  detail::Facts factsOf(const Source& output);
  detail::TreePtr sourceTreeOf(const std::vector<int>* indices);
  detail::FitProblem fitProblem();
  /// Moves the start to where a run on the sample ends, and says whether it did.
  bool startFromSample(Transform& start);
  /// Says whether a run from the coarse stage's pose has replaced the last one.
  bool restartCoarsely(const detail::TreePtr& points, const Transform& guess);

  AlignReport report_;
  bool wants_sampling_ = true;
  detail::Workspace probed_;
};

}  // namespace pcl_rms

#include <pcl_rms/impl/accelerated.hpp>
