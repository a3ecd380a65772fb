#pragma once
// The library's samplers as the tools use them: by name, on a Scan.

#include <pcl_rms/detail/core.h>
#include <pcl_rms/parameters.h>

#include <memory>
#include <string>
#include <vector>

#include "formats/positions.h"

namespace pcl_rms {
template <typename PointT>
class Sampler;
}  // namespace pcl_rms

namespace pcl_rms::tools {

/// The odometry's name for no sampler at all.
inline const std::string kUnsampled = "none";
/// pcl::VoxelGrid at the same leaf as the samplers, and at a leaf grown to the same count.
inline const std::string kVoxelGrid = "voxelgrid";
inline const std::string kVoxelGridEqual = "voxelgrid-equal";
constexpr int kUsualCount = detail::kPoints.by_default;

/// The library's samplers, or those and the VoxelGrids that they are compared with.
enum class Methods { Samplers, WithVoxelGrid };

std::vector<SamplerInfo> knownMethods(Methods methods);
std::vector<std::string> methodNames(Methods methods);

/// The share of the input points that a sampler removed.
double compressionPercent(std::size_t points_in, std::size_t points_kept);

struct MethodSpec {
  bool isVoxelGrid() const { return name == kVoxelGrid || name == kVoxelGridEqual; }
  bool takes(const std::string& key) const;
  /// A copy with the parameter set, if the method takes it.
  MethodSpec with(const std::string& key, double value) const;
  /// A copy that keeps exactly this many points.
  MethodSpec withCount(int count) const;
  /// The parameter, or `by_default` if it is not set.
  double number(const std::string& key, double by_default) const;
  bool hasAutomaticLeaf() const;
  /// A copy in which an automatic leaf is set to what it chooses for the scan.
  MethodSpec withLeafFor(const Scan& scan) const;
  /// Another method, with the leaf of this one.
  MethodSpec lendLeaf(MethodSpec other) const;
  /// For a leaf that is not automatic, as is the next.
  Eigen::Vector3f leafSides() const;
  /// The leaf's largest side.
  double leaf() const;
  double lambda() const;

  std::string name;
  Parameters parameters;
};

class Method {
 public:
  /// Throws for an unknown name or a bad parameter.
  explicit Method(const MethodSpec& spec, bool negative = false);

  /// The kept indices, of all points or of `subset`. Throws if the scan cannot be sampled.
  std::vector<int> sample(const Scan& scan, const std::vector<int>* subset = nullptr);
  /// The kept points.
  Points thin(const Points& points);
  Scan filter(const Scan& scan, bool keep_organized);

  // Of the last run.
  void addNormals(Scan& filtered) const;
  std::vector<int> lastSample() const { return workspace().sample(); }
  /// The sample, or under `negative` the others of a scan of this size.
  std::vector<int> kept(std::size_t scan_size) const;
  std::vector<int> voxelized() const { return workspace().voxelizedIndices(); }
  Covariances covariances() const;
  const detail::Workspace& workspace() const;

 private:
  friend struct RmsAnalysis;

  template <typename Output>
  void run(const Scan& scan, const std::vector<int>* subset, Output& output);

  std::shared_ptr<Sampler<pcl::PCLPointCloud2>> sampler_;
};

/// All that RMS finds in a scan, with those of a method's parameters that RMS takes too.
struct RmsAnalysis {
  RmsAnalysis(const Scan& scan, const MethodSpec& spec);

  /// The position among `voxelized` of an input index that is there.
  std::size_t positionOf(int index) const;

  std::vector<int> voxelized;
  std::vector<float> flows;
  std::vector<int> bins;
  std::vector<double> entropy;
  std::size_t picks = 0;
  int bin_count = 0;
  double lambda = 0;
};

/// Points left by a filter, and the time that the filter alone took.
struct Filtered {
  Points points;
  double milliseconds = 0;
};

/// The real pcl::VoxelGrid, centroids and all, on the points within the method's range limits.
/// As kVoxelGridEqual it first finds the least leaf that leaves at most the method's `points`.
/// That search is not timed, since a user does it once, and neither is making the typed cloud.
Filtered filterByVoxelGrid(const MethodSpec& method, const Scan& scan,
                           const std::vector<int>* subset);

}  // namespace pcl_rms::tools
