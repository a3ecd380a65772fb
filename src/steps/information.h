#pragma once
// What a scan's surfaces say about its pose.

#include <array>

#include "steps/surface_finder.h"

namespace pcl_rms::detail {

using Matrix6 = std::array<std::array<double, 6>, 6>;

/// The finder's surfaces about their pivot, with `trust` filled: from 0 to 1, and low in foliage
/// and at corners and rims.
TrustedSurfaces weighSurfaces(const SurfaceFinder& finder, float leaf, Buffer<float>& trust);

/// The sum of J J' over the points, weighted by their trust plus the floor, for J = [n, arm x n].
Matrix6 informationOf(const TrustedSurfaces& scan);

}  // namespace pcl_rms::detail
