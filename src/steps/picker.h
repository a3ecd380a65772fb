#pragma once

#include <pcl_rms/detail/rms.h>

#include <vector>

#include "steps/cell_set.h"
#include "steps/flow_histogram.h"
#include "steps/pick_queue.h"
#include "steps/point_reader.h"
#include "steps/rounds.h"

namespace pcl_rms::detail {

/// Steps 5 to 9: from flows to the ascending positions of the sample among the voxelized points.
class Picker {
 public:
  /// Returns the number of picks made.
  std::size_t pick(const Buffer<Point>& voxels, const Buffer<float>& flows, const Frame& frame,
                   const CommonSettings& common, const RmsSettings& rms,
                   std::vector<int>& positions);

  const FlowHistogram& histogram() const { return histogram_; }

 private:
  FlowHistogram histogram_;
  Rounds rounds_;
  PickQueue queue_;
  CellSet output_cells_;
};

}  // namespace pcl_rms::detail
