#pragma once

#include <array>

#include "steps/neighbour_grid.h"
#include "steps/voxels.h"

namespace pcl_rms::detail {

/// Finds the plane at every voxelized point: the one notion of a surface behind normals,
/// covariances, balanced sampling and the report of degeneracy.
///
/// A plane is fitted to the points within two leaves. Where those are few or lie along a line, as
/// on one ring of a sparse sensor, the point takes the plane of the same scan on a coarser lattice.
class SurfaceFinder {
 public:
  /// There must be at least one voxel.
  void find(const Voxels& voxels, int threads);

  std::size_t size() const { return levels_[0].grid.size(); }
  /// The voxels in the order of the surfaces, each with its position as its index.
  const Point* points() const { return levels_[0].grid.points(); }
  /// Padded with zeros to kMaxLanes.
  const Surfaces& surfaces() const { return levels_[0].surfaces; }

 private:
  struct Level {
    NeighbourGrid grid;
    Surfaces surfaces;
    Buffer<int> lacking;    ///< The points whose own neighbourhood spans no plane.
    Buffer<Point> coarser;  ///< The next level's points.
    Buffer<int> parents;    ///< Of each point, among those.
  };

  void find(std::size_t depth, const Buffer<Point>& points, float leaf, int threads);
  static void coarsen(Level& level, float side);
  void inherit(Level& level, const Level& next, float leaf);

  std::array<Level, 3> levels_;
  Buffer<int> places_;
};

}  // namespace pcl_rms::detail
