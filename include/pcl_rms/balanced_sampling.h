#pragma once
/// \file
/// Sampling that balances all six degrees of freedom.

#include <pcl_rms/detail/balanced.h>
#include <pcl_rms/sampler.h>

namespace pcl_rms {

/// Keeps the points that best fix the pose in point-to-plane registration: those on clean surfaces
/// that resist the motions which the rest of the scan resists least. It needs no map and no
/// normals.
///
/// Motions are 6-vectors in the cloud's axes: a translation in metres, then a rotation about the
/// sensor in radians.
template <typename PointT>
class BalancedSampling : public Sampler<PointT> {
 public:
  using Ptr = pcl::shared_ptr<BalancedSampling<PointT>>;             ///< Shared pointer.
  using ConstPtr = pcl::shared_ptr<const BalancedSampling<PointT>>;  ///< Shared pointer to const.

  /// \param extract_removed_indices whether getRemovedIndices is to be filled
  explicit BalancedSampling(bool extract_removed_indices = false)
      : Sampler<PointT>("pcl_rms::BalancedSampling", extract_removed_indices) {}

  /// Sets how many points to keep, 1 or more, before the count limits. The default is 1500.
  void setNumberOfPoints(int count) {
    count_ = detail::checked("number of points", count, 1, kNoPointLimit);
  }
  /// How many points are kept.
  int getNumberOfPoints() const { return count_; }

  /// The last scan's information: over its voxelized points p with normal n, the sum of w J J'.
  /// J is [n, (p - sensor) x n], and w, from 0 to 1, is how clean the surface is.
  Eigen::Matrix<double, 6, 6> getInformationMatrix() const {
    return Eigen::Matrix<double, 6, 6>(constraints().information.data());
  }

  /// The motion that the last scan resists least, of length 1 and either sign.
  /// Zero if the scan had no surfaces.
  Eigen::Matrix<double, 6, 1> getWeakestDirection() const {
    return Eigen::Matrix<double, 6, 1>(constraints().weakest_direction.data());
  }

  /// The information in the weakest direction over that in the strongest, from 0 (that motion
  /// cannot be seen) to 1. A rotation counts by how far it moves the scan's points.
  double getWeakestStrength() const { return constraints().weakest_strength; }

 private:
  detail::Constraints constraints() const { return detail::balancedConstraints(this->workspace()); }
  void sample(const detail::Job& job) override { detail::sampleBalanced(job, count_); }

  int count_ = 1500;
};

}  // namespace pcl_rms
