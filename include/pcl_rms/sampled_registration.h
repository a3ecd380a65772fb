#pragma once
/// \file
/// Any PCL registration, from a sample of its source.

#include <pcl_rms/detail/wrapper.h>
// After that, which guards what this includes against X11's macros.
#include <pcl/registration/transformation_estimation_2D.h>
#include <pcl_rms/hand_over.h>
#include <pcl_rms/voxel_sampling.h>

#include <type_traits>
#include <utility>
#include <vector>

namespace pcl_rms {

/// Takes a sample of the cloud for its source, and gives the base the sample's covariances if it
/// takes any. The sample shows through PCL's interface; where it must not, use Accelerated.
///
/// \code
/// pcl_rms::SampledRegistration<pcl::GeneralizedIterativeClosestPoint<PointT, PointT>> gicp;
/// \endcode
///
/// The target stays as it is given, and the cloud that `align` returns is the whole source.
/// `getInputSource` and `setIndices` refer to the sample.
///
/// \tparam Base a class derived from pcl::Registration that needs no data of its own for each
///     source point, as those that match features do
template <typename Base>
class SampledRegistration : public detail::Wrapper<Base, detail::kPoints.by_default> {
  using Wrapper = detail::Wrapper<Base, detail::kPoints.by_default>;
  using typename Wrapper::Root;
  using typename Wrapper::Target;

 public:
  using Ptr = pcl::shared_ptr<SampledRegistration<Base>>;             ///< Shared pointer.
  using ConstPtr = pcl::shared_ptr<const SampledRegistration<Base>>;  ///< Shared pointer to const.
  using SourcePoint = typename Wrapper::SourcePoint;                  ///< The source's point type.
  using Source = pcl::PointCloud<SourcePoint>;                        ///< The source's cloud type.

  using Wrapper::Wrapper;

  /// The sampler, to set or to read: a BalancedSampling with an automatic leaf, unless it was
  /// replaced. Changes act from the next setInputSource on. A copy of this object has a copy of it.
  using Wrapper::getSampler;
  /// Replaces the sampler, for example by one from makeSampler.
  /// \throws std::invalid_argument if it is null or not a Sampler
  using Wrapper::setSampler;
  /// Whether another start is sought if the base ends in a poor fit. The default is true. It never
  /// is for a subclass, a search of your own, or an estimator that may restrict the motion.
  using Wrapper::setCoarseStage;
  /// Whether that is so.
  using Wrapper::getCoarseStage;

  /// Copies and samples the cloud. If that leaves no point, `align` fails until there is another
  /// source.
  void setInputSource(const typename Source::ConstPtr& cloud) override;
  /// The target is not sampled.
  void setInputTarget(const typename Target::ConstPtr& cloud) override {
    Base::setInputTarget(cloud);
  }

  /// \name Indices into the sample
  /// While one lies outside it, `align` fails.
  /// @{

  /// As in PCL.
  void setIndices(const pcl::IndicesPtr& indices) override { keepIndices(indices); }
  /// As in PCL.
  void setIndices(const pcl::IndicesConstPtr& indices) override {
    keepIndices(pcl::IndicesPtr(new std::vector<int>(*indices)));
  }
  /// As in PCL.
  void setIndices(const pcl::PointIndices::ConstPtr& indices) override {
    keepIndices(pcl::IndicesPtr(new std::vector<int>(indices->indices)));
  }
  using Base::setIndices;
  /// @}

  /// The base's score, over all the source's voxelized points as behind a pcl::VoxelGrid. PCL's is
  /// not virtual. Through a pointer to a base class it is over the sample, which favours rough
  /// points, and so can be several times as large.
  template <typename... Arguments>
  double getFitnessScore(Arguments&&... arguments) {
    const detail::Swapped<typename Source::ConstPtr> source(
        this->sourceCloud(), voxelized_ ? voxelized_ : this->sourceCloud());
    return Base::getFitnessScore(std::forward<Arguments>(arguments)...);
  }

#ifdef __clang__  // These override only where the base has them.
#pragma clang diagnostic push
#pragma clang diagnostic ignored "-Winconsistent-missing-override"
#endif
  /// As in fast_gicp and small_gicp. The new target is the source's voxelized points, with their
  /// covariances.
  void swapSourceAndTarget() {  // NOLINT(modernize-use-override)
    swapIn(voxelized_);
  }
  /// Forgets the source.
  void clearSource() {  // NOLINT(modernize-use-override)
    forgetSource();
    whole_.clear();
    this->sourceCloud().reset();
  }
#ifdef __clang__
#pragma clang diagnostic pop
#endif

  /// \cond
 protected:
  using typename Wrapper::Transform;

  void computeTransformation(Source& output, const Transform& guess) override;
  /// \endcond

 private:
  void forgetSource();
  /// Gives PCL the indices only while they lie in the sample, since `align` reads them unchecked.
  void keepIndices(const pcl::IndicesPtr& indices);
  /// For the clouds of one type only, and not compiled for others.
  template <typename CloudPtr>
  void swapIn(CloudPtr voxelized);
  void restartCoarsely(const Source& output, const Transform& guess);
  void solve(const Source& output, const Transform& guess);

  // Of the source. The sampler may be shared, so its last run need not be.
  Source whole_;  ///< A copy, since `align` cuts the user's cloud short if that is its output.
  typename Source::ConstPtr voxelized_;
  std::array<float, 3> leaf_{};
  detail::FitProblem fit_{};
  pcl::shared_ptr<Covariances> covariances_;
  pcl::IndicesPtr given_indices_;
};

}  // namespace pcl_rms

#include <pcl_rms/impl/sampled_registration.hpp>
