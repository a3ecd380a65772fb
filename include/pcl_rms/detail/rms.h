#pragma once
// The compiled side of pcl::RMSFilter.

#include <pcl_rms/detail/core.h>
#include <pcl_rms/engine.h>

#include <array>
#include <cstddef>
#include <vector>

namespace pcl_rms {
namespace detail {

/// A radius search among the voxelized points, which are known to it by their position.
class RadiusSearch {
 public:
  virtual ~RadiusSearch() = default;
  virtual void setPoints(const std::vector<std::array<float, 3>>& points) = 0;
  virtual void find(std::size_t point, double radius, std::vector<int>& neighbours) = 0;
};

struct RmsSettings {
  double lambda = kLambda.by_default;
  int bins = kBins.by_default;
  int sensor_rows = 0;  ///< 0 without a sensor model.
  int sensor_columns = 0;
  double sensor_fov_degrees = 0;
  float output_leaf = kOutputLeaf.by_default;
  Engine engine = Engine::Grid;
};

/// `search`, if not null, replaces the k-d tree of Engine::Pcl.
PCL_RMS_EXPORT void sampleRms(const Job& job, const RmsSettings& settings, RadiusSearch* search);

// Worked out on demand from what the last run left in the workspace.
PCL_RMS_EXPORT std::vector<float> rmsFlows(const Workspace& workspace);
PCL_RMS_EXPORT std::vector<int> rmsBins(const Workspace& workspace);
PCL_RMS_EXPORT std::vector<int> rmsPickOrder(const Workspace& workspace);
PCL_RMS_EXPORT std::vector<double> rmsEntropyCurve(const Workspace& workspace);
PCL_RMS_EXPORT std::size_t rmsPickCount(const Workspace& workspace);

}  // namespace detail
}  // namespace pcl_rms
