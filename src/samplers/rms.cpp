#include "samplers/rms.h"

#include <algorithm>
#include <cmath>

#include "pcl_parts/engine.h"
#include "samplers/run.h"

namespace pcl_rms::detail {
namespace {

Radius radiusOf(const Voxels& voxels, const RmsSettings& rms) {
  Radius radius(voxels.leaf);
  if (rms.sensor_rows != 0) {
    const double between_rows = rms.sensor_fov_degrees * M_PI / 180 / (rms.sensor_rows - 1);
    const double between_columns = 2 * M_PI / rms.sensor_columns;
    // As a float, so that the last bit of this CPU's sine does not matter.
    radius.growth =
        2 * static_cast<float>(std::max(std::sin(between_columns), std::sin(between_rows)));
    radius.sensor = voxels.frame.sensor;
  }
  return radius;
}

}  // namespace

void sampleRms(const Job& job, const RmsSettings& settings, RadiusSearch* search) {
  auto& [flow_finder, picker] = ownSteps<RmsSteps>(job);
  const bool tuned = settings.engine == Engine::Grid;

  const Voxels& voxels = voxelize(job, 0, Kept::First, tuned ? nullptr : voxelizeWithPcl);
  if (voxels.points.empty()) {
    return;
  }
  const Radius radius = radiusOf(voxels, settings);
  if (voxels.leaf > 2 * voxels.surface_leaf) {
    job.workspace.parts().warning =
        "the leaf's longest side gives RMS a radius of " + shortText(radius.least) +
        ", which holds very many voxels and is slow; take a cubic leaf, or the method balanced or "
        "voxel";
  }
  const Buffer<float>& flows =
      tuned ? flow_finder.find(voxels.points, radius, job.settings.threads)
            : flow_finder.find(voxels.points, radius, search != nullptr ? *search : *makeKdTree());
  const Positions& picks = picker.pick(voxels, flows, job.settings, settings);
  keepAsSample(job, picks);
}

}  // namespace pcl_rms::detail
