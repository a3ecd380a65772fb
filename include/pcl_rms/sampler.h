#pragma once
/// \file
/// The base of every sampler.

#include <pcl_rms/detail/check.h>
#include <pcl_rms/detail/cloud_access.h>
#include <pcl_rms/detail/core.h>
#include <pcl_rms/detail/filter_base.h>

#include <array>
#include <cstdint>
#include <limits>
#include <stdexcept>
#include <string>
#include <vector>

namespace pcl_rms {

/// The value of Sampler::setMaxPoints that sets no limit.
constexpr int kNoPointLimit = detail::kMostPoints;

/// A scan leaves a motion free if its Sampler::getWeakestStrength is below this.
constexpr double kDegenerateStrength = 0.001;

/// A 3 x 3 matrix for each point, as PCL's GICP holds them.
using Covariances = std::vector<Eigen::Matrix3d, Eigen::aligned_allocator<Eigen::Matrix3d>>;

namespace detail {
struct SamplerAccess;
}

/// A pcl::FilterIndices that voxelizes a scan and keeps some of the voxelized points.
///
/// Candidates are the input points with finite coordinates within the limits. One of them
/// stands for each voxel, so a sample is made of input points, in input order.
///
/// Setters throw std::invalid_argument and then change nothing. A cloud that cannot be sampled
/// gives PCL_ERROR and an empty result. Separate objects, copies too, are safe in separate threads,
/// and so are the const calls of one object.
///
/// \tparam PointT a point type with float or double x, y and z, or pcl::PCLPointCloud2
template <typename PointT>
class Sampler : public detail::FilterBase<PointT> {
 public:
  using Ptr = pcl::shared_ptr<Sampler<PointT>>;             ///< Shared pointer.
  using ConstPtr = pcl::shared_ptr<const Sampler<PointT>>;  ///< Shared pointer to const.
  /// pcl::PointCloud<PointT>, or pcl::PCLPointCloud2.
  using Cloud = typename detail::CloudTypes<PointT>::Cloud;

  /// Sets the voxel's sides in metres, each 1e-9 to 1e9. The default is 0.4, with one warning if
  /// that is far too large for a cloud, or leaves fewer points than were asked for.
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
  /// The voxel's sides as they were set.
  Eigen::Vector3f getLeafSize() const { return Eigen::Vector3f(settings_.leaf.data()); }

  /// Lets each run choose a cubic voxel from its cloud alone, in any unit, until setLeafSize is
  /// called. It follows the size of the scene, and stays above the points' noise.
  /// \param least, greatest bounds on its side, 1e-9 to 1e9
  void setAutomaticLeaf(float least = detail::kSmallestLength,
                        float greatest = detail::kLargestLength);
  /// Whether each run chooses its leaf.
  bool hasAutomaticLeaf() const { return settings_.automatic_leaf; }
  /// The sides that the last run used; zeros before the first, and after one that failed.
  Eigen::Vector3f getLastLeafSize() const { return Eigen::Vector3f(workspace_.leaf().data()); }

  /// Ignores points nearer to the sensor than `min` or further than `max`. Default: 0, infinity.
  void setRangeLimits(float min, float max);
  /// Reads the range limits.
  void getRangeLimits(float& min, float& max) const {
    min = settings_.min_range;
    max = settings_.max_range;
  }

  /// \name As in pcl::VoxelGrid
  /// @{

  /// Ignores the points for which this field lies outside the filter limits. The field may have any
  /// type of number. If a cloud lacks it, the run fails. The default is empty, for no field.
  void setFilterFieldName(const std::string& name) { settings_.limits.name = name; }
  /// The field that has limits.
  std::string getFilterFieldName() const { return settings_.limits.name; }
  /// Sets that field's limits, which themselves always pass. The default is the range of a float.
  void setFilterLimits(double min, double max);
  /// Reads that field's limits.
  void getFilterLimits(double& min, double& max) const {
    min = settings_.limits.min;
    max = settings_.limits.max;
  }
  /// Ignores the points between the limits instead. The default is false.
  void setFilterLimitsNegative(bool negative) { settings_.limits.negative = negative; }
  /// Whether that is so.
  bool getFilterLimitsNegative() const { return settings_.limits.negative; }
  /// The same.
  void getFilterLimitsNegative(bool& negative) const { negative = settings_.limits.negative; }
  /// Ignores the voxels with fewer candidates, as those of dust or rain. The default is 0.
  void setMinimumPointsNumberPerVoxel(unsigned int count) {
    settings_.min_points_per_voxel = count;
  }
  /// The least number of candidates in a voxel.
  unsigned int getMinimumPointsNumberPerVoxel() const { return settings_.min_points_per_voxel; }
  /// Changes nothing: a kept point has all its fields either way.
  void setDownsampleAllData(bool all) { downsamples_all_ = all; }
  /// As it was set. The default is true.
  bool getDownsampleAllData() const { return downsamples_all_; }
  /// @}

  /// Sets where ranges are measured from, in place of the cloud's `sensor_origin_`.
  /// A pcl::PCLPointCloud2 has none, so without this call its sensor is at zero.
  void setSensorOrigin(double x, double y, double z);

  /// Keeps at least this many points, while voxelized points remain. The default is 0.
  /// A minimum above the maximum is an error of the run, so the two can be set in either order.
  void setMinPoints(int count) {
    settings_.min_points = detail::checked(detail::kMinPoints, count);
  }
  /// The least number of points kept.
  int getMinPoints() const { return settings_.min_points; }

  /// Keeps at most this many points, 1 or more. The default is kNoPointLimit.
  void setMaxPoints(int count) {
    settings_.max_points = detail::checked(detail::kMaxPoints, count);
  }
  /// The greatest number of points kept.
  int getMaxPoints() const { return settings_.max_points; }

  /// Uses up to this many threads, at most 256; 0 is one a core. The default is 1.
  /// The sample does not depend on it.
  void setNumberOfThreads(int threads) {
    settings_.threads = detail::checked(detail::kThreads, threads);
  }
  /// The number of threads as set.
  int getNumberOfThreads() const { return settings_.threads; }

  /// Writes the kept points to `output`, which may be the input cloud.
  void filter(Cloud& output);
  /// Writes the ascending indices of the kept points.
  void filter(std::vector<int>& indices);

  /// \name The last run's voxelized points
  /// In input order. They make a good target for the next scan's sample.
  /// @{

  /// Ascending input indices.
  std::vector<int> getVoxelizedIndices() const { return workspace_.voxelizedIndices(); }
  /// Their x, y and z, also after a filter in place. Other fields get their defaults.
  template <typename AnyPointT>
  void getVoxelizedPoints(pcl::PointCloud<AnyPointT>& points) const;
  /// A covariance for each, as getSampleCovariances gives them.
  pcl::shared_ptr<Covariances> getVoxelizedCovariances() const {
    return covariancesOf(detail::PointSet::Voxelized);
  }
  /// @}

  /// \name The last run's sample and its surfaces
  /// One entry for each sampled point, in the order of the output. They always describe the
  /// sample: under setNegative that is the points left out, and under setKeepOrganized those that
  /// are not blanked. Surfaces come from all the voxelized points, and are worked out when first
  /// asked for. The input cloud is not read again, so it may have been filtered in place.
  /// @{

  /// Ascending input indices.
  std::vector<int> getSampleIndices() const { return workspace_.sample(); }
  /// What pcl::GeneralizedIterativeClosestPoint::setSourceCovariances takes: 1 along the surface,
  /// and across it from 0.001 on a clean plane to 1. The identity for a point with no surface.
  pcl::shared_ptr<Covariances> getSampleCovariances() const {
    return covariancesOf(detail::PointSet::Sample);
  }
  /// Unit normals, turned toward the sensor. As in PCL, a point with no surface has NaN for its
  /// normal and curvature, and the cloud is then not `is_dense`.
  pcl::PointCloud<pcl::Normal>::Ptr getSampleNormals() const;
  /// @}

  /// \name What the last scan says of a pose
  /// From the surfaces of all its voxelized points. A motion is a 6-vector in the cloud's axes: a
  /// translation in metres, then a rotation about the sensor in radians.
  /// @{

  /// The last scan's information: over its voxelized points p with a surface of normal n,
  /// the sum of w J J'.
  /// J is [n, (p - sensor) x n], and w, from 0 to 1, is how clean the surface is. A stray p counts
  /// as no further from the middle of the surfaces than ten times their spread.
  Eigen::Matrix<double, 6, 6> getInformationMatrix() const {
    return Eigen::Matrix<double, 6, 6>(workspace_.constraints().information.data());
  }

  /// The motion that the last scan resists least, of length 1 and either sign.
  /// Zero if the scan had no surfaces.
  Eigen::Matrix<double, 6, 1> getWeakestDirection() const {
    return Eigen::Matrix<double, 6, 1>(workspace_.constraints().weakest_direction.data());
  }

  /// The share of that motion's squared displacement of the scan's surfaces that takes them clearly
  /// off their planes: 0 if the motion cannot be seen, and about 1/3 at most.
  /// Compare it with kDegenerateStrength.
  double getWeakestStrength() const { return workspace_.constraints().weakest_strength; }
  /// @}

  /// Why the last run gave an empty result; empty if it succeeded.
  const std::string& getError() const { return error_; }

  /// \cond
 protected:
  Sampler(const char* name, bool extract_removed_indices);

  /// Leaves the sample in the job's workspace, or throws.
  virtual void sample(const detail::Job& job) = 0;
  /// A new copy, or null.
  virtual Sampler* clone() const { return nullptr; }

  void applyFilter(Cloud& output) override;
  void applyFilter(std::vector<int>& indices) override;

  const detail::Workspace& workspace() const { return workspace_; }
  /// Negative for none.
  void setCount(std::int64_t count) { settings_.count = count; }
  std::int64_t countOr(std::int64_t by_default) const {
    return settings_.count < 0 ? by_default : settings_.count;
  }
  /// Calls work(job) on the input, apart from the last run. False, with PCL_ERROR, if that throws.
  template <typename Work>
  bool inspect(const Work& work) const;
  /// \endcond

 private:
  friend struct detail::SamplerAccess;

  pcl::shared_ptr<Covariances> covariancesOf(detail::PointSet set) const;
  /// With the field that has limits.
  template <typename AnyCloud>
  detail::CloudView viewOf(const AnyCloud& cloud) const;
  detail::CloudView viewOfInput() const;
  /// With the user's sensor and indices.
  detail::CloudView completed(detail::CloudView cloud) const;
  bool checkInput();
  /// For a pcl::PointCloud or a message. The two must be different objects.
  template <typename AnyCloud>
  void sampleInto(const AnyCloud& input, AnyCloud& output);
  /// Fills kept_ and, if asked, the removed indices, from the points that `view()` shows.
  template <typename View>
  bool run(const View& view, bool with_removed);
  void fail(const char* cause);

  detail::CommonSettings settings_;
  std::array<double, 3> sensor_{};
  bool has_sensor_ = false;
  bool downsamples_all_ = true;
  bool warns_ = true;  ///< Until it has.
  detail::Workspace workspace_;
  std::vector<int> kept_;
  std::string error_;
};

/// A filter from makeSampler as the Sampler that every built-in one is.
/// \throws std::invalid_argument if it is null, or another kind of filter
template <typename PointT>
typename Sampler<PointT>::Ptr asSampler(const pcl::shared_ptr<pcl::FilterIndices<PointT>>& filter) {
  auto* sampler = dynamic_cast<Sampler<PointT>*>(filter.get());
  if (sampler == nullptr) {
    throw std::invalid_argument("the filter is not a pcl_rms::Sampler");
  }
  return {filter, sampler};
}

}  // namespace pcl_rms

#include <pcl_rms/impl/sampler.hpp>
