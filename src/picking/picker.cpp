#include "picking/picker.h"

#include <pcl_rms/detail/stride.h>

#include <algorithm>
#include <cmath>

namespace pcl_rms::detail {

const Positions& Picker::pick(const Voxels& voxels, const Buffer<float>& flows,
                              const CommonSettings& common, const RmsSettings& rms) {
  const bool thins = rms.output_leaf > voxels.leaf;
  const float side = std::max(rms.output_leaf, voxels.leaf);
  const Lattice output({side, side, side});
  std::array<float, 3> shift{};  // The local origin lies on the leaf's lattice, not on this one.
  for (std::size_t axis = 0; thins && axis < 3; ++axis) {
    shift[axis] = static_cast<float>(std::fmod(voxels.frame.origin[axis], 1.0 / (1.0F / side)));
  }
  output_cells_.clear();
  const auto keep_if_first_in_cell = [&](int position) {
    const Point& p = voxels.points[position];
    if (!thins ||
        output_cells_.insert(output.cell({p.x + shift[0], p.y + shift[1], p.z + shift[2], 0}))) {
      kept_.push_back(position);
    }
  };
  const auto goes_on = [&](std::size_t kept) {
    return !rounds_.exhausted() && kept < static_cast<std::size_t>(common.max_points) &&
           (!rounds_.stopped() || kept < static_cast<std::size_t>(common.min_points));
  };

  kept_.clear();
  histogram_.build(flows, rms.bins);
  if (!histogram_.tellsPointsApart()) {
    for (std::size_t i = 0; i < flows.size(); ++i) {
      keep_if_first_in_cell(static_cast<int>(i));
    }
    keepEvenStride(kept_, common.max_points);
    pick_count_ = flows.size();
    return kept_;
  }

  const PickedEarlier earlier{voxels.points, flows, voxels.frame.sensor};
  rounds_.start(histogram_.binSizes(), rms.lambda);
  if (thins) {  // Only here does it matter which of two picks came first.
    queue_.fill(histogram_, earlier);
    while (goes_on(kept_.size())) {
      keep_if_first_in_cell(queue_.pop(rounds_.next(), earlier));
    }
  } else {
    while (goes_on(rounds_.picks())) {
      rounds_.next();
    }
    histogram_.heads(rounds_, earlier, kept_);
  }
  pick_count_ = rounds_.picks();
  return kept_;
}

}  // namespace pcl_rms::detail
