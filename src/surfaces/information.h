#pragma once
// How far a scan's surfaces can be trusted to say something about its pose.

#include "surfaces/surface_finder.h"

namespace pcl_rms::detail {

/// All the finder's surfaces about their pivot, with `trust` filled: from 0 to 1, and low in
/// foliage and at corners and rims.
TrustedSurfaces weighSurfaces(SurfaceFinder& finder, float leaf, Buffer<float>& trust);

}  // namespace pcl_rms::detail
