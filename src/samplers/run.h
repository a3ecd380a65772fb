#pragma once
// The start and the end of every sampler's run.

#include <pcl_rms/detail/core.h>

#include <any>
#include <optional>
#include <string>
#include <vector>

#include "surfaces/surface_finder.h"
#include "voxels/cell_counter.h"
#include "voxels/leaf_chooser.h"
#include "voxels/voxelizer.h"
#include "voxels/voxels.h"

namespace pcl_rms::detail {

/// What every run has. A sampler's own steps lie in `own`, where no other sampler sees them.
struct Workspace::Parts {
  std::vector<int> subset;  ///< The user's indices, ascending and without repeats.
  std::vector<int> within_limits;
  LeafChooser leaf_chooser;
  Voxelizer voxelizer;
  CellCounter cell_counter;
  std::string warning;
  Voxels voxels;
  int threads = 1;
  Positions picks;
  std::vector<std::uint64_t> marks;  ///< For ordering the picks.
  std::vector<int> sample;           ///< The picks' input indices.
  SurfaceFinder surface_finder;
  bool has_surfaces = false;  ///< Whether that has been started on this run's voxels.
  Places places;              ///< Of the picks, among its points; empty until they are known.
  Buffer<int> ranks;          ///< Of each voxel, among the picks.
  std::optional<Constraints> constraints;
  std::any own;
};

/// The buffers of a sampler's own steps, kept from run to run.
template <typename Steps>
Steps& ownSteps(const Job& job) {
  std::any& own = job.workspace.parts().own;
  Steps* steps = std::any_cast<Steps>(&own);
  return steps != nullptr ? *steps : own.emplace<Steps>();
}

/// Null if the last run found no points, or was not of a sampler with these steps.
template <typename Steps>
const Steps* lastSteps(const Workspace& workspace) {
  return workspace.sample().empty() ? nullptr : std::any_cast<Steps>(&workspace.parts().own);
}

using Voxelize = void(const PointReader& reader, const std::array<float, 3>& leaf,
                      Buffer<Point>& voxels);

/// Checks the job, and does steps 1 and 2: on the tuned path, unless another voxelizer is given.
/// An automatic leaf leaves room for a sample of `wanted` points.
const Voxels& voxelize(const Job& job, int wanted = 0, Kept kept = Kept::First,
                       Voxelize* voxelizer = nullptr);

/// After a call of PCL's own sampler, every point is a candidate unless the user asks for voxels.
inline Kept keptBy(const CommonSettings& settings, bool is_as_in_pcl) {
  return is_as_in_pcl && !settings.has_leaf && settings.min_points_per_voxel <= 1 ? Kept::All
                                                                                  : Kept::First;
}

/// For the surfaces of the last run's voxels, of which there must be some.
SurfaceFinder& surfacesOf(const Workspace& workspace);

/// How many of `available` points to keep if the sampler itself would keep `wanted`.
std::size_t limitedCount(std::size_t wanted, std::size_t available, const CommonSettings& settings);

/// Step 10: makes these voxels, in any order, the sample.
void keepAsSample(const Job& job, const Positions& picks);

}  // namespace pcl_rms::detail
