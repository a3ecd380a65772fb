#pragma once

#include <pcl_rms/detail/rms.h>

#include "neighbours/neighbourhoods.h"

namespace pcl_rms::detail {

/// Step 4: the gradient flow of each voxelized point, by either engine.
class FlowFinder {
 public:
  const Buffer<float>& find(const Buffer<Point>& voxels, const Radius& radius, int threads);
  const Buffer<float>& find(const Buffer<Point>& voxels, const Radius& radius,
                            RadiusSearch& search);

  const Buffer<float>& flows() const { return flows_; }

 private:
  NeighbourGrid grid_;
  Buffer<float> flows_;
};

}  // namespace pcl_rms::detail
