#include "steps/flow.h"

#include <vector>

namespace pcl_rms::detail {

void computeFlows(const NeighbourGrid& grid, const Radius& radius, int threads,
                  Buffer<float>& flows) {
  flows.resize(grid.size());
  sumNeighbourhoods<kOffsetTerms>(grid, radius, threads, [&](const Block& b, std::size_t lanes) {
    std::array<float, kMaxLanes> values;  // All lanes, which the compiler vectorizes.
    for (std::size_t i = 0; i < kMaxLanes; ++i) {
      values[i] =
          flowValue(b.quanta[0][i], b.quanta[1][i], b.quanta[2][i], b.count[i], b.radius[i]);
    }
    for (std::size_t i = 0; i < lanes; ++i) {
      flows[b.centres[i].index] = values[i];
    }
  });
}

void computeFlows(const Buffer<Point>& voxels, const Radius& radius, RadiusSearch& search,
                  Buffer<float>& flows) {
  std::vector<std::array<float, 3>> points;
  points.reserve(voxels.size());
  for (const Point& p : voxels) {
    points.push_back({p.x, p.y, p.z});
  }
  search.setPoints(points);

  flows.resize(voxels.size());
  std::vector<int> neighbours;
  for (std::size_t i = 0; i < voxels.size(); ++i) {
    const float r = radius.at(voxels[i]);
    // The search rounds in its own way, so it is asked for a little more and NeighbourSum decides.
    search.find(i, r * 1.001, neighbours);
    NeighbourSum<kOffsetTerms> sum;
    sum.count = 1;
    for (const int neighbour : neighbours) {
      if (static_cast<std::size_t>(neighbour) != i) {
        sum.add(voxels[i], r, voxels.at(neighbour));
      }
    }
    flows[i] = flowValue(static_cast<float>(sum.quanta[0]), static_cast<float>(sum.quanta[1]),
                         static_cast<float>(sum.quanta[2]), sum.count, r);
  }
}

}  // namespace pcl_rms::detail
