#include <pcl_rms/detail/rms.h>

#include <algorithm>
#include <cmath>

#include "pcl_parts/engine.h"
#include "state.h"
#include "steps/flow.h"

namespace pcl_rms::detail {
namespace {

Radius radiusOf(const CommonSettings& common, const RmsSettings& rms, const Frame& frame) {
  Radius radius(common);
  if (rms.sensor_rows != 0) {
    const double between_rows = rms.sensor_fov_degrees * M_PI / 180 / (rms.sensor_rows - 1);
    const double between_columns = 2 * M_PI / rms.sensor_columns;
    // As a float, so that the last bit of this CPU's sine does not matter.
    radius.growth =
        2 * static_cast<float>(std::max(std::sin(between_columns), std::sin(between_rows)));
    radius.sensor = frame.sensor;
  }
  return radius;
}

}  // namespace

void sampleRms(const Job& job, const RmsSettings& settings, RadiusSearch* search) {
  State& state = job.workspace.state();
  const bool tuned = settings.engine == Engine::Grid;
  const int threads = job.settings.threads;

  const PointReader reader = beginRun(job);
  if (tuned) {
    state.voxelizer.voxelize(reader, threads, state.voxels);
  } else {
    voxelizeWithPcl(reader, job.settings.leaf, state.voxels);
  }
  if (state.voxels.empty()) {
    return;
  }

  const Radius radius = radiusOf(job.settings, settings, state.frame);
  if (tuned) {
    state.grid.build(state.voxels, radius.least);
    computeFlows(state.grid, radius, threads, state.flows);
  } else {
    computeFlows(state.voxels, radius, search != nullptr ? *search : *makeKdTree(), state.flows);
  }

  state.picks = state.picker.pick(state.voxels, state.flows, state.frame, job.settings, settings,
                                  state.sample);
  finishRun(state);
}

}  // namespace pcl_rms::detail
