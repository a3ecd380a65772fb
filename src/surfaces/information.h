#pragma once
// How much each of a scan's surfaces says about its pose.

#include "surfaces/surface_finder.h"

namespace pcl_rms::detail {

/// All the finder's surfaces about their pivot, with `weights` filled: from 0 to 1, and low in
/// foliage and at corners and rims.
WeightedSurfaces weighSurfaces(SurfaceFinder& finder, float leaf, Buffer<float>& weights);

}  // namespace pcl_rms::detail
