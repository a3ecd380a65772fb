#include "neighbours/flow.h"

#include <vector>

namespace pcl_rms::detail {

const Buffer<float>& FlowFinder::find(const Buffer<Point>& voxels, const Radius& radius,
                                      int threads) {
  grid_.build(voxels, radius.least);
  flows_.resize(voxels.size());
  const auto find_flows = activeKernels().find_flows;
  forEachBlock(grid_, radius, threads, [&](const Block& block, std::size_t lanes) {
    std::array<float, kMaxLanes> values;
    find_flows(block, values.data());
    for (std::size_t i = 0; i < lanes; ++i) {
      flows_[block.centres[i].index] = values[i];
    }
  });
  return flows_;
}

const Buffer<float>& FlowFinder::find(const Buffer<Point>& voxels, const Radius& radius,
                                      RadiusSearch& search) {
  std::vector<std::array<float, 3>> points;
  points.reserve(voxels.size());
  for (const Point& p : voxels) {
    points.push_back({p.x, p.y, p.z});
  }
  search.setPoints(points);

  flows_.resize(voxels.size());
  std::vector<int> neighbours;
  for (std::size_t i = 0; i < voxels.size(); ++i) {
    const float r = radius.at(voxels[i]);
    // The search rounds in its own way, so it is asked for a little more and NeighbourSum decides.
    search.find(i, r * 1.001, neighbours);
    NeighbourSum sum;
    sum.count = 1;
    for (const int neighbour : neighbours) {
      if (static_cast<std::size_t>(neighbour) != i) {
        sum.add(voxels[i], r, voxels.at(neighbour));
      }
    }
    flows_[i] = sum.flow(r);
  }
  return flows_;
}

}  // namespace pcl_rms::detail
