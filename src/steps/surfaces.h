#pragma once

#include <array>

#include "steps/neighbourhoods.h"

namespace pcl_rms::detail {

/// The plane through a point's neighbourhood.
struct Surface {
  std::array<float, 3> normal;
  float trust;  ///< From 0 to 1: low in foliage, at corners and rims, and on a lone ring.
};

/// One for each point of the grid, in the grid's order.
void findSurfaces(const NeighbourGrid& grid, const Radius& radius, int threads,
                  Buffer<Surface>& surfaces);

}  // namespace pcl_rms::detail
