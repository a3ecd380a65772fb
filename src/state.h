#pragma once

#include <pcl_rms/detail/core.h>

#include <array>
#include <vector>

#include "steps/neighbour_grid.h"
#include "steps/picker.h"
#include "steps/point_reader.h"
#include "steps/surfaces.h"
#include "steps/voxelizer.h"

namespace pcl_rms::detail {

/// What a Workspace holds: the last run's results, and the steps with their buffers.
struct State {
  std::vector<int> subset;  ///< The user's indices, ascending and without repeats.
  Frame frame;
  Buffer<Point> voxels;
  Buffer<float> flows;
  Buffer<Surface> surfaces;
  std::size_t picks = 0;
  std::vector<int> sample;

  Voxelizer voxelizer;
  NeighbourGrid grid;
  Picker picker;
  std::array<Buffer<Point>, 2> scratch_points;
  Buffer<float> scores;
  Buffer<std::uint32_t> weights;
};

/// Checks the job and returns a reader of its points.
PointReader beginRun(const Job& job);

/// Steps 1 and 2 on the tuned path.
State& voxelize(const Job& job);

/// Step 10: turns the sample from positions among the voxels into ascending input indices.
void finishRun(State& state);

/// How many of `available` points to keep if the sampler itself would keep `wanted`.
std::size_t limitedCount(std::size_t wanted, std::size_t available, const CommonSettings& settings);

}  // namespace pcl_rms::detail
