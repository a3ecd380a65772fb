#pragma once
// What every sampler's template shares with the compiled library. Nothing here holds an Eigen or
// PCL type, whose alignment would depend on the user's compiler flags.

#include <pcl_rms/detail/cloud_view.h>
#include <pcl_rms/detail/export.h>
#include <pcl_rms/detail/field_limits.h>
#include <pcl_rms/detail/settings.h>

#include <array>
#include <cstdint>
#include <memory>
#include <mutex>
#include <string>
#include <vector>

namespace pcl_rms {
namespace detail {

/// Infinity, which a header may not spell: under -ffast-math the compiler assumes there is none.
PCL_RMS_EXPORT float infinity();

struct CommonSettings {
  std::array<float, 3> leaf{{kLeaf.by_default, kLeaf.by_default, kLeaf.by_default}};
  bool has_leaf = false;  ///< Whether the user has set one, or the automatic one.
  bool automatic_leaf = false;
  float least_leaf = kSmallestLength;  ///< Of an automatic one.
  float greatest_leaf = kLargestLength;
  float min_range = kMinRange.by_default;
  float max_range = infinity();
  FieldLimits limits;
  std::uint32_t min_points_per_voxel = kMinPointsPerVoxel.by_default;
  std::int64_t count = -1;  ///< Of the points to keep, if the user has asked for one.
  int min_points = kMinPoints.by_default;
  int max_points = kMaxPoints.by_default;
  int threads = kThreads.by_default;
};

/// The surface at a sampled point.
struct SampleSurface {
  bool found;
  std::array<float, 3> normal;  ///< NaN unless found, as is the curvature.
  float curvature;
};

/// One of a few hundred voxelized points that are spread evenly over a scan.
struct Probe {
  std::array<double, 3> point;
  std::array<double, 3> normal;
  double across;  ///< The variance across its surface, where that along it is 1; 1 without one.
};

enum class PointSet { Sample, Voxelized };

struct Constraints {
  std::array<double, 36> information{};
  std::array<double, 6> weakest_direction{};
  double weakest_strength = 0;
};

/// The buffers and the results of a sampler's last run. Several threads may read them at once.
class PCL_RMS_EXPORT Workspace {
 public:
  Workspace();
  Workspace(const Workspace& other);
  Workspace& operator=(const Workspace& other);
  ~Workspace();

  /// Forgets the last run and keeps the buffers.
  void clear();
  /// Ascending input indices of the last run's sample.
  const std::vector<int>& sample() const;
  /// Ascending input indices that the last run was given and left out of its sample.
  void rest(const CloudView& cloud, std::vector<int>& indices) const;
  std::vector<int> voxelizedIndices() const;
  std::size_t count(PointSet set) const;
  /// The coordinates of the voxelized point with this rank in input order.
  std::array<double, 3> voxelizedPoint(std::size_t rank) const;
  /// The last run's voxel; zeros if it failed.
  std::array<float, 3> leaf() const;
  /// Writes a 3 x 3 matrix for each of the points, of which there must be some.
  void covariances(PointSet set, double* matrices) const;
  std::vector<Probe> probes() const;
  /// One for each point of the sample.
  std::vector<SampleSurface> sampleSurfaces() const;
  Constraints constraints() const;
  /// What was wrong with the last run's leaf; else empty.
  const std::string& warning() const;

  struct Parts;
  /// Not const, since what is worked out on demand is kept there, under the mutex.
  Parts& parts() const { return *parts_; }

 private:
  std::unique_ptr<Parts> parts_;
  mutable std::mutex mutex_;
};

/// One run of a sampler. The functions that take it throw if the cloud cannot be sampled.
struct Job {
  const CloudView& cloud;
  const CommonSettings& settings;
  Workspace& workspace;
};

}  // namespace detail
}  // namespace pcl_rms
