#pragma once
/// \file
/// Any PCL registration, from a sample of its source.

#include <pcl/common/transforms.h>
#include <pcl_rms/balanced_sampling.h>
#include <pcl_rms/detail/covariance_forms.h>

#include <type_traits>

namespace pcl_rms {

/// Gives a registration the covariances of the sampler's last sample, in whichever form its
/// `setSourceCovariances` takes, if it has one. Call it after `setInputSource` with that sample.
template <typename PointT, typename Registration>
void handOverCovariances(const Sampler<PointT>& sampler, Registration& registration) {
  detail::handOver(registration, sampler, detail::Rank<3>());
}

/// Registers a sample of the source cloud, and gives the base the sample's covariances if it takes
/// any: PCL's GICP does, as do fast_gicp and small_gicp. Only the type of the object changes.
///
/// \code
/// pcl_rms::SampledRegistration<pcl::GeneralizedIterativeClosestPoint<PointT, PointT>> gicp;
/// \endcode
///
/// The target stays dense, and so does the cloud that `align` returns. `getInputSource`,
/// `getFitnessScore` and `setIndices` refer to the sample.
///
/// \tparam Base a class derived from pcl::Registration
template <typename Base>
class SampledRegistration : public Base {
  template <typename T>
  static T pointOf(const pcl::PCLBase<T>* registration);

 public:
  using Ptr = pcl::shared_ptr<SampledRegistration<Base>>;             ///< Shared pointer.
  using ConstPtr = pcl::shared_ptr<const SampledRegistration<Base>>;  ///< Shared pointer to const.
  using SourcePoint = decltype(pointOf(std::declval<Base*>()));       ///< The source's point type.
  using Source = pcl::PointCloud<SourcePoint>;                        ///< The source's cloud type.

  using Base::Base;

  /// The sampler, to set or to read: a BalancedSampling at its defaults unless it was replaced.
  /// Changes act from the next setInputSource on. Copies of this object share it.
  typename Sampler<SourcePoint>::Ptr getSampler() const { return sampler_; }
  /// Replaces the sampler, for example by one from makeSampler.
  /// \throws std::invalid_argument if it is null or not a Sampler
  void setSampler(const pcl::shared_ptr<pcl::FilterIndices<SourcePoint>>& sampler) {
    sampler_ = asSampler(sampler);
  }

  /// Samples the cloud. If that leaves no point, the base is given an empty source.
  void setInputSource(const typename Source::ConstPtr& cloud) override {
    const typename Source::Ptr sample(new Source);
    sampler_->setInputCloud(cloud);
    sampler_->setNegative(false);
    sampler_->setKeepOrganized(false);
    sampler_->filter(*sample);
    dense_.reset(cloud ? new Source(*cloud) : new Source);  // `align` may overwrite the user's.
    Base::setInputSource(sample);
    if (!sample->empty()) {
      handOverCovariances(*sampler_, static_cast<Base&>(*this));
    }
  }

#ifdef __clang__  // It overrides only where the base has it.
#pragma clang diagnostic push
#pragma clang diagnostic ignored "-Winconsistent-missing-override"
#endif
  /// As in fast_gicp and small_gicp, but the new target is the whole source, not its sample.
  void swapSourceAndTarget() {  // NOLINT(modernize-use-override)
    const auto target = this->getInputTarget();
    if (dense_) {
      this->setInputTarget(dense_);
    }
    if (target) {
      setInputSource(target);
    }
  }
#ifdef __clang__
#pragma clang diagnostic pop
#endif

  /// \cond
 protected:
  using Transform = std::decay_t<decltype(std::declval<Base&>().getFinalTransformation())>;
  using Base::computeTransformation;

  void computeTransformation(Source& output, const Transform& guess) override {
    Base::computeTransformation(output, guess);
    if (dense_) {
      moveSource(output,
                 std::integral_constant<bool, pcl::traits::has_normal<SourcePoint>::value>());
    }
  }
  /// \endcond

 private:
  // Templates, so that only the one that fits the point type is compiled.
  template <typename Cloud>
  void moveSource(Cloud& output, std::true_type /*has_normals*/) {
    pcl::transformPointCloudWithNormals(*dense_, output, this->getFinalTransformation());
  }
  template <typename Cloud>
  void moveSource(Cloud& output, std::false_type /*has_normals*/) {
    pcl::transformPointCloud(*dense_, output, this->getFinalTransformation());
  }

  typename Sampler<SourcePoint>::Ptr sampler_{new BalancedSampling<SourcePoint>};
  typename Source::ConstPtr dense_;
};

}  // namespace pcl_rms
