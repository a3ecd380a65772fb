#include "surfaces/plane_fit.h"

#include <algorithm>

#include "neighbours/neighbourhoods.h"

namespace pcl_rms::detail {
namespace {

/// Up to kMaxLanes places, and where their surfaces are written.
struct Group {
  const int* places;
  std::size_t count;
  std::size_t first;
};

/// A centre in each lane, which all pass over the same points.
void fitTogether(const Group& group, NeighbourGrid::Cursor& cursor, Block& block,
                 Surfaces& surfaces) {
  const Kernels& kernels = activeKernels();
  const auto place = [&](std::size_t lane) {
    return group.places[std::min(lane, group.count - 1)];
  };
  std::array<Point, kMaxLanes> centres;
  for (std::size_t lane = 0; lane < kMaxLanes; ++lane) {
    centres[lane] = block.points[place(lane)];
  }
  for (std::size_t lane = 0; lane < group.count; lane += kernels.lanes) {
    cursor.find(place(lane), place(lane + kernels.lanes - 1) + 1, block.radius[0]);
    block.centres = &centres[lane];
    block.first = group.first + lane;
    block.runs_end = cursor.runs() + cursor.runCount();
    kernels.fit_planes(block, surfaces);
  }
}

void fitSingly(const Group& group, NeighbourGrid::Cursor& cursor, const Point* points, float radius,
               Surfaces& surfaces) {
  std::array<Moments, kMaxLanes> sums;
  for (std::size_t lane = 0; lane < group.count; ++lane) {
    const std::size_t place = group.places[lane];
    const Moments::Quad centre = Moments::coordinatesOf(points[place]);
    cursor.find(place, place + 1, radius);
    Moments sum;
    for (const Run* run = cursor.runs(); run != cursor.runs() + cursor.runCount(); ++run) {
      for (std::size_t other = run->begin; other < run->end; ++other) {
        sum.add(centre, radius * radius, points[other]);
      }
    }
    sums[lane] = sum;
  }
  activeKernels().fit_planes_to_sums(sums.data(), radius, group.first, surfaces);
}

}  // namespace

void fitAllPlanes(const NeighbourGrid& grid, float leaf, int threads, Surfaces& surfaces) {
  surfaces.resize(grid.size());
  const auto fit_planes = activeKernels().fit_planes;
  forEachBlock(grid, Radius(leaf), threads,
               [&](const Block& b, std::size_t /*lanes*/) { fit_planes(b, surfaces); });
  for (const auto member : Surfaces::columns()) {
    Buffer<float>& column = surfaces.*member;
    std::fill(column.data() + grid.size(), column.data() + column.size(), 0);
  }
}

void fitPlanesAt(const NeighbourGrid& grid, float leaf, const Places& places, Surfaces& surfaces) {
  constexpr std::size_t kWidestStep = 14;  // Centres that lie further apart share few neighbours.
  surfaces.resize(places.size());
  NeighbourGrid::Cursor cursor(grid);
  Block block{};
  block.points = grid.points();
  block.runs = cursor.runs();
  block.radius.fill(Radius(leaf).least);
  for (std::size_t first = 0; first < places.size(); first += kMaxLanes) {
    const Group group{&places[first], std::min(kMaxLanes, places.size() - first), first};
    const std::size_t span = group.places[group.count - 1] - group.places[0];
    if (span < kWidestStep * group.count) {
      fitTogether(group, cursor, block, surfaces);
    } else {
      fitSingly(group, cursor, block.points, block.radius[0], surfaces);
    }
  }
}

}  // namespace pcl_rms::detail
