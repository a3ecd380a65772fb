#include "steps/picker.h"

#include <algorithm>
#include <cmath>

#include "steps/stride.h"

namespace pcl_rms::detail {

std::size_t Picker::pick(const Buffer<Point>& voxels, const Buffer<float>& flows,
                         const Frame& frame, const CommonSettings& common, const RmsSettings& rms,
                         std::vector<int>& positions) {
  const float output_leaf = rms.output_leaf;
  const bool thins = output_leaf > *std::max_element(common.leaf.begin(), common.leaf.end());
  std::array<float, 3> shift{};  // The local origin lies on the leaf's lattice, not on this one.
  if (thins) {
    output_cells_.reset(Lattice({output_leaf, output_leaf, output_leaf}), voxels.size());
    for (std::size_t axis = 0; axis < 3; ++axis) {
      shift[axis] = static_cast<float>(std::fmod(frame.origin[axis], 1.0 / (1.0F / output_leaf)));
    }
  }
  const auto keep_if_first_in_cell = [&](int position) {
    const Point& p = voxels[position];
    if (!thins || output_cells_.insert({p.x + shift[0], p.y + shift[1], p.z + shift[2], 0})) {
      positions.push_back(position);
    }
  };
  const auto goes_on = [&](std::size_t kept) {
    return !rounds_.exhausted() && kept < static_cast<std::size_t>(common.max_points) &&
           (!rounds_.stopped() || kept < static_cast<std::size_t>(common.min_points));
  };

  positions.clear();
  histogram_.build(flows, rms.bins);
  if (!histogram_.tellsPointsApart()) {
    for (std::size_t i = 0; i < voxels.size(); ++i) {
      keep_if_first_in_cell(static_cast<int>(i));
    }
    keepEvenStride(positions, common.max_points);
    return voxels.size();
  }

  const PickedEarlier earlier{voxels, flows, frame.sensor};
  rounds_.start(histogram_.binSizes(), rms.lambda);
  if (thins) {  // Only here does it matter which of two picks came first.
    queue_.fill(histogram_, earlier);
    while (goes_on(positions.size())) {
      keep_if_first_in_cell(queue_.pop(rounds_.next(), earlier));
    }
    std::sort(positions.begin(), positions.end());
  } else {
    while (goes_on(rounds_.picks())) {
      rounds_.next();
    }
    histogram_.heads(rounds_, earlier, positions);
  }
  return rounds_.picks();
}

}  // namespace pcl_rms::detail
