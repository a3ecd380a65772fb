#pragma once
// The planes through the neighbourhoods of a grid's points. A plane has the same bits whichever
// others are fitted with it.

#include "neighbours/neighbour_grid.h"

namespace pcl_rms::detail {

/// Ascending positions among the points of a NeighbourGrid.
using Places = Buffer<int>;

/// One for each of the grid's points, padded with zeros to kMaxLanes.
void fitAllPlanes(const NeighbourGrid& grid, float leaf, int threads, Surfaces& surfaces);

/// One for each place.
void fitPlanesAt(const NeighbourGrid& grid, float leaf, const Places& places, Surfaces& surfaces);

}  // namespace pcl_rms::detail
