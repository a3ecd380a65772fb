#pragma once
/// \file
/// Covariance sampling.

#include <pcl_rms/sampler_with_normals.h>

namespace pcl_rms {

/// Takes, again and again, the point that best constrains the least constrained direction of the
/// point-to-plane covariance (Gelfand et al., 2003). pcl::CovarianceSampling makes the choice.
template <typename PointT>
class CovarianceSampling : public SamplerWithNormals<PointT> {
 public:
  using Ptr = pcl::shared_ptr<CovarianceSampling<PointT>>;  ///< Shared pointer.
  /// Shared pointer to const.
  using ConstPtr = pcl::shared_ptr<const CovarianceSampling<PointT>>;

  /// \param extract_removed_indices whether getRemovedIndices is to be filled
  explicit CovarianceSampling(bool extract_removed_indices = false)
      : SamplerWithNormals<PointT>("pcl_rms::CovarianceSampling", extract_removed_indices) {}

  /// Sets the share to keep of the voxelized points with a normal, 1e-6 to 1. The default is 0.1.
  /// It replaces setNumberOfSamples.
  void setSamplingRatio(double ratio) {
    ratio_ = detail::checked(detail::kSamplingRatio, ratio);
    this->setCount(-1);
  }
  /// The share of points kept.
  double getSamplingRatio() const { return ratio_; }

  /// The condition number of the last sample's 6 x 6 covariance, as PCL computes it: 1 at best,
  /// infinite if some motion is not constrained at all.
  double getConditionNumber() const {
    return this->workspace().sample().empty() ? detail::infinity() : condition_;
  }

  /// \name As in pcl::CovarianceSampling
  /// @{

  /// Keeps this many points, or all that have a normal if those are fewer. From then on, every
  /// point is a candidate unless a leaf is set, and given normals count with their lengths.
  void setNumberOfSamples(unsigned int count) {
    this->actAsInPcl();
    this->setCount(count);
  }
  /// As it was set, and else 0.
  unsigned int getNumberOfSamples() const { return static_cast<unsigned int>(this->countOr(0)); }
  /// The covariance of the input's points that have a normal, or of its voxelized ones if a leaf is
  /// set: rotation first, about their centroid and in units of their mean distance from it.
  /// \return false, with PCL_ERROR, if there is none
  bool computeCovarianceMatrix(Eigen::Matrix<double, 6, 6>& covariance) const {
    return this->inspect([&](const detail::Job& job) {
      this->withNormals([&](const detail::NormalSettings& normals) {
        detail::findCovarianceMatrix(job, normals, covariance.data());
      });
    });
  }
  /// The condition number of that matrix; -1 if there is none.
  double computeConditionNumber() const {
    Eigen::Matrix<double, 6, 6> covariance;
    return computeCovarianceMatrix(covariance) ? computeConditionNumber(covariance) : -1;
  }
  /// The greatest eigenvalue over the least.
  static double computeConditionNumber(const Eigen::Matrix<double, 6, 6>& covariance) {
    return detail::conditionNumberOf(covariance.data());
  }
  /// @}

 private:
  CovarianceSampling* clone() const override { return new CovarianceSampling(*this); }
  void sampleByNormals(const detail::Job& job, const detail::NormalSettings& normals) override {
    condition_ = detail::sampleCovariance(job, normals, ratio_);
  }

  double ratio_ = detail::kSamplingRatio.by_default;
  double condition_ = 0;
};

}  // namespace pcl_rms
