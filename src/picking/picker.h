#pragma once

#include <pcl_rms/detail/rms.h>

#include <vector>

#include "picking/flow_histogram.h"
#include "picking/pick_queue.h"
#include "picking/rounds.h"
#include "voxels/plain_cell_set.h"
#include "voxels/voxels.h"

namespace pcl_rms::detail {

/// Steps 5 to 9: from flows to the positions of the sample among the voxelized points.
class Picker {
 public:
  const Positions& pick(const Voxels& voxels, const Buffer<float>& flows,
                        const CommonSettings& common, const RmsSettings& rms);

  /// With those that the output leaf dropped.
  std::size_t pickCount() const { return pick_count_; }
  const FlowHistogram& histogram() const { return histogram_; }

 private:
  FlowHistogram histogram_;
  Rounds rounds_;
  PickQueue queue_;
  PlainCellSet output_cells_;
  Positions kept_;
  std::size_t pick_count_ = 0;
};

}  // namespace pcl_rms::detail
