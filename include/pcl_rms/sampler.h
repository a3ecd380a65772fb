#pragma once
/// \file
/// The base of every sampler.

#include <pcl_rms/detail/check.h>
#include <pcl_rms/detail/cloud_access.h>
#include <pcl_rms/detail/core.h>
#include <pcl_rms/detail/filter_base.h>

#include <array>
#include <limits>
#include <string>
#include <vector>

namespace pcl_rms {

/// The value of Sampler::setMaxPoints that sets no limit.
constexpr int kNoPointLimit = detail::kMostPoints;

/// A pcl::FilterIndices that voxelizes a scan and keeps some of the voxelized points.
///
/// Candidates are the input points with finite coordinates within the range limits. The candidate
/// with the lowest index stands for its voxel, so a sample is made of input points, in input order.
///
/// Setters throw std::invalid_argument and then change nothing. A cloud that cannot be sampled
/// gives PCL_ERROR and an empty result. Separate objects, copies too, are safe in separate threads.
///
/// \tparam PointT a point type with float or double x, y and z, or pcl::PCLPointCloud2
template <typename PointT>
class Sampler : public detail::FilterBase<PointT> {
 public:
  using Ptr = pcl::shared_ptr<Sampler<PointT>>;             ///< Shared pointer.
  using ConstPtr = pcl::shared_ptr<const Sampler<PointT>>;  ///< Shared pointer to const.
  /// pcl::PointCloud<PointT>, or pcl::PCLPointCloud2.
  using Cloud = typename detail::CloudTypes<PointT>::Cloud;

  /// Sets the voxel's sides in metres, each 1e-9 to 1e9. The default is 0.4.
  void setLeafSize(float x, float y, float z);
  /// Sets a cubic voxel.
  void setLeafSize(float side) { setLeafSize(side, side, side); }
  /// Sets the voxel's sides from the first three elements, as pcl::VoxelGrid does.
  void setLeafSize(const Eigen::Vector4f& sides) { setLeafSize(sides[0], sides[1], sides[2]); }
  /// Sets the voxel's sides from any other Eigen vector of three or four elements.
  template <typename Derived>
  void setLeafSize(const Eigen::DenseBase<Derived>& sides) {
    static_assert(Derived::SizeAtCompileTime >= 3, "a leaf has three sides");
    const auto values = sides.derived().template cast<float>().eval();
    setLeafSize(values[0], values[1], values[2]);
  }
  /// The voxel's sides.
  Eigen::Vector3f getLeafSize() const { return Eigen::Vector3f(settings_.leaf.data()); }

  /// Ignores points nearer to the sensor than `min` or further than `max`. Default: 0, infinity.
  void setRangeLimits(float min, float max);
  /// Reads the range limits.
  void getRangeLimits(float& min, float& max) const {
    min = settings_.min_range;
    max = settings_.max_range;
  }

  /// Sets where ranges are measured from, in place of the cloud's `sensor_origin_`.
  /// A pcl::PCLPointCloud2 has none, so without this call its sensor is at zero.
  void setSensorOrigin(double x, double y, double z);

  /// Keeps at least this many points, while voxelized points remain. The default is 0.
  /// A minimum above the maximum is an error of the run, so the two can be set in either order.
  void setMinPoints(int count) {
    settings_.min_points = detail::checked("minimum points", count, 0, kNoPointLimit);
  }
  /// The least number of points kept.
  int getMinPoints() const { return settings_.min_points; }

  /// Keeps at most this many points, 1 or more. The default is kNoPointLimit.
  void setMaxPoints(int count) {
    settings_.max_points = detail::checked("maximum points", count, 1, kNoPointLimit);
  }
  /// The greatest number of points kept.
  int getMaxPoints() const { return settings_.max_points; }

  /// Uses up to this many threads, at most 256; 0 is one a core. The default is 1.
  /// The sample does not depend on it.
  void setNumberOfThreads(int threads) {
    settings_.threads = detail::checked("number of threads", threads, 0, 256);
  }
  /// The number of threads as set.
  int getNumberOfThreads() const { return settings_.threads; }

  /// Writes the kept points to `output`, which may be the input cloud.
  void filter(Cloud& output);
  /// Writes the ascending indices of the kept points.
  void filter(std::vector<int>& indices);

  /// Ascending input indices of the last run's voxelized points.
  std::vector<int> getVoxelizedIndices() const { return workspace_.voxelizedIndices(); }

  /// Why the last run gave an empty result; empty if it succeeded.
  const std::string& getError() const { return error_; }

  /// \cond
 protected:
  Sampler(const char* name, bool extract_removed_indices);

  /// Leaves the sample in the job's workspace, or throws.
  virtual void sample(const detail::Job& job) = 0;

  void applyFilter(Cloud& output) override;
  void applyFilter(std::vector<int>& indices) override;

  const detail::Workspace& workspace() const { return workspace_; }
  /// \endcond

 private:
  detail::CloudView view() const;
  bool checkInput();
  /// Fills kept_ and, if asked, the removed indices.
  bool run(bool with_removed);
  void fail(const char* cause);

  detail::CommonSettings settings_;
  std::array<double, 3> sensor_{};
  bool has_sensor_ = false;
  detail::Workspace workspace_;
  std::vector<int> kept_;
  std::string error_;
};

}  // namespace pcl_rms

#include <pcl_rms/impl/sampler.hpp>
