#pragma once

#include <array>

#include "surfaces/plane_fit.h"
#include "voxels/voxels.h"

namespace pcl_rms::detail {

/// Finds the plane at a voxelized point: the one notion of a surface behind normals, covariances,
/// balanced sampling and the report of degeneracy. It fits only the planes that are asked for, and
/// a plane does not depend on which others are.
///
/// A plane is fitted to the points within two leaves. Where those are few or lie along a line, as
/// on one ring of a sparse sensor, the point takes the plane of the same scan on a coarser lattice.
class SurfaceFinder {
 public:
  /// Sorts the voxels, of which there must be at least one.
  void start(const Voxels& voxels, int threads);

  std::size_t size() const { return levels_[0].grid.size(); }
  /// The voxels in a spatial order, each with its position as its index.
  const Point* points() const { return levels_[0].grid.points(); }

  /// The surface of each of points(), padded with zeros to kMaxLanes.
  const Surfaces& all();
  /// The surface at each place, until the next call.
  const Surfaces& at(const Places& places);
  /// The same from the finest lattice alone. at() then takes these for any of their places.
  const Surfaces& fineAt(const Places& places);

  /// A few hundred places at even steps, which stand for the scan.
  const Places& probePlaces() const { return probe_places_; }
  /// Their surfaces without the coarser lattices, so that they cost little.
  const Surfaces& probes();

 private:
  struct Level {
    void fit(const Places& at, Surfaces& fitted) const { fitPlanesAt(grid, leaf, at, fitted); }

    float leaf = 0;
    NeighbourGrid grid;
    bool has_next = false;          ///< Whether the next level is this scan's.
    Buffer<std::uint32_t> parents;  ///< Of each point: a position among the next level's.
    Buffer<int> places;             ///< Of each position, in the grid. Not for the first level.
    Places wanted;                  ///< By the level before.
    Surfaces surfaces;              ///< At the places last asked for.
    Buffer<int> lacking;            ///< Those of them whose own neighbourhood spans no plane.
  };

  /// Gives the surfaces that do not exist those of the next level. Null stands for all places.
  void complete(std::size_t depth, const Places* places, Surfaces& surfaces);
  void coarsen(Level& level, Level& next);

  std::array<Level, 3> levels_;
  int threads_ = 1;
  Surfaces all_;
  bool has_all_ = false;
  Places probe_places_;
  Surfaces probes_;
  bool has_probes_ = false;
  Places fine_places_;
  Surfaces fine_;
  Buffer<int> known_slots_;  ///< Among the fine ones or the probes, of each place given to at().
  Buffer<Point> coarser_;
  std::array<Buffer<int>, 2> slots_;  ///< Of a next level's place, among the wanted ones.
};

}  // namespace pcl_rms::detail
