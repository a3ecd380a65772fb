#pragma once
// What every sampler's template shares with the compiled library. Nothing here holds an Eigen or
// PCL type, whose alignment would depend on the user's compiler flags.

#include <pcl_rms/detail/cloud_view.h>
#include <pcl_rms/detail/export.h>

#include <array>
#include <limits>
#include <memory>
#include <vector>

namespace pcl_rms {
namespace detail {

constexpr int kMostPoints = std::numeric_limits<int>::max();
// Within these, squared distances neither overflow nor underflow a float.
constexpr double kSmallestLength = 1e-9;
constexpr double kLargestLength = 1e9;

struct CommonSettings {
  std::array<float, 3> leaf{{0.4F, 0.4F, 0.4F}};
  float min_range = 0;
  float max_range = std::numeric_limits<float>::infinity();
  int min_points = 0;
  int max_points = kMostPoints;
  int threads = 1;
};

struct State;

/// The buffers and the results of a sampler's last run. Allocates nothing until the first.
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

  State& state();
  const State& state() const;

 private:
  std::unique_ptr<State> state_;
};

/// One run of a sampler. The functions that take it throw if the cloud cannot be sampled.
struct Job {
  const CloudView& cloud;
  const CommonSettings& settings;
  Workspace& workspace;
};

}  // namespace detail
}  // namespace pcl_rms
