#pragma once
/// \file
/// Any PCL registration, from a sample of its source.

#include <pcl/common/transforms.h>
#include <pcl/registration/transformation_estimation_2D.h>
#include <pcl_rms/balanced_sampling.h>
#include <pcl_rms/detail/coarse_stage.h>
#include <pcl_rms/detail/dense_source.h>
#include <pcl_rms/detail/registration_traits.h>
#include <pcl_rms/detail/sampler_access.h>
#include <pcl_rms/hand_over.h>
#include <pcl_rms/voxel_sampling.h>

#include <type_traits>
#include <utility>
#include <vector>

namespace pcl_rms {

/// Registers a sample of the source cloud, and gives the base the sample's covariances if it takes
/// any: PCL's GICP does, as do fast_gicp and small_gicp. Only the type of the object changes.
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
class SampledRegistration : public Base {
  using Parts = decltype(detail::partsOf(std::declval<Base*>()));
  using Root = typename Parts::Root;
  using Solver = typename detail::SolverOf<Base>::Type;
  using TargetPoint = typename Parts::TargetPoint;
  using Target = pcl::PointCloud<TargetPoint>;

 public:
  using Ptr = pcl::shared_ptr<SampledRegistration<Base>>;             ///< Shared pointer.
  using ConstPtr = pcl::shared_ptr<const SampledRegistration<Base>>;  ///< Shared pointer to const.
  using SourcePoint = typename Parts::SourcePoint;                    ///< The source's point type.
  using Source = pcl::PointCloud<SourcePoint>;                        ///< The source's cloud type.

  using Base::Base;

  /// The sampler, to set or to read: a BalancedSampling with an automatic leaf, unless it was
  /// replaced. Changes act from the next setInputSource on. Copies of this object share it.
  typename Sampler<SourcePoint>::Ptr getSampler() const { return sampler_; }
  /// Replaces the sampler, for example by one from makeSampler.
  /// \throws std::invalid_argument if it is null or not a Sampler
  void setSampler(const pcl::shared_ptr<pcl::FilterIndices<SourcePoint>>& sampler) {
    sampler_ = asSampler(sampler);
  }

  /// Whether a guess that fits poorly is improved before the base starts from it. The default is
  /// true. That stage moves in all six degrees of freedom and heeds none of the base's settings.
  void setCoarseStage(bool used) { uses_coarse_stage_ = used; }
  /// Whether that stage is used.
  bool getCoarseStage() const { return uses_coarse_stage_; }

  /// Samples the cloud. If that leaves no point, `align` fails until there is another source.
  void setInputSource(const typename Source::ConstPtr& cloud) override;
  /// The target is not sampled.
  void setInputTarget(const typename Target::ConstPtr& cloud) override {
    own_tree_.reset();
    Base::setInputTarget(cloud);
  }

  /// The base's score, over all the source's voxelized points as behind a pcl::VoxelGrid. PCL's is
  /// not virtual: through a pointer to a base class it is over the sample, which estimates the
  /// same.
  template <typename... Arguments>
  double getFitnessScore(Arguments&&... arguments) {
    const typename Source::ConstPtr sample = this->getInputSource();
    source() = voxelized_ ? voxelized_ : sample;
    const double score = Base::getFitnessScore(std::forward<Arguments>(arguments)...);
    source() = sample;
    return score;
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
    source().reset();
  }
#ifdef __clang__
#pragma clang diagnostic pop
#endif

  /// \cond
 protected:
  using Transform = Eigen::Matrix<typename Parts::Scalar, 4, 4>;

  void computeTransformation(Source& output, const Transform& guess) override;
  /// \endcond

 private:
  typename Source::ConstPtr& source() { return this->pcl::PCLBase<SourcePoint>::input_; }
  static typename Sampler<SourcePoint>::Ptr usualSampler() {
    typename Sampler<SourcePoint>::Ptr sampler(new BalancedSampling<SourcePoint>);
    sampler->setAutomaticLeaf();
    return sampler;
  }
  void forgetSource();
  /// For the clouds of one type only, and not compiled for others.
  template <typename CloudPtr>
  void swapIn(CloudPtr voxelized);
  Transform improved(const Transform& guess);

  typename Sampler<SourcePoint>::Ptr sampler_ = usualSampler();
  bool uses_coarse_stage_ = true;
  // Of the source. The sampler may be shared, so its last run need not be.
  detail::DenseSource<SourcePoint> dense_;
  typename Source::ConstPtr voxelized_;
  std::array<float, 3> leaf_{};
  std::vector<detail::Probe> probes_;
  /// For a base that is told to keep no tree of its target.
  typename Root::KdTreePtr own_tree_;
};

}  // namespace pcl_rms

#include <pcl_rms/impl/sampled_registration.hpp>
