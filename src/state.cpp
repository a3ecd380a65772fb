#include "state.h"

#include <algorithm>
#include <stdexcept>
#include <string>

namespace pcl_rms::detail {

PointReader beginRun(const Job& job) {
  if (job.settings.min_points > job.settings.max_points) {
    throw std::runtime_error("minimum points is " + std::to_string(job.settings.min_points) +
                             ", above the maximum of " + std::to_string(job.settings.max_points));
  }
  State& state = job.workspace.state();
  PointReader reader(job.cloud, job.settings, state.subset);
  state.frame = reader.frame();
  return reader;
}

State& voxelize(const Job& job) {
  State& state = job.workspace.state();
  state.voxelizer.voxelize(beginRun(job), job.settings.threads, state.voxels);
  return state;
}

void finishRun(State& state) {
  if (!std::is_sorted(state.sample.begin(), state.sample.end())) {
    std::sort(state.sample.begin(), state.sample.end());
  }
  for (int& entry : state.sample) {
    entry = state.voxels[entry].index;
  }
}

std::size_t limitedCount(std::size_t wanted, std::size_t available,
                         const CommonSettings& settings) {
  return std::min(available,
                  std::clamp<std::size_t>(wanted, settings.min_points, settings.max_points));
}

}  // namespace pcl_rms::detail
