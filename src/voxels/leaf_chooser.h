#pragma once

#include <array>
#include <cstdint>

#include "voxels/point_reader.h"

namespace pcl_rms::detail {

/// Chooses a leaf from the size and the shape of a scene. It looks at a draw of the same number of
/// points from any cloud, so a thinned scan gets the leaf of the whole one. It uses only arithmetic
/// that rounds alike on every CPU.
class LeafChooser {
 public:
  /// A side within the settings' bounds, and smaller for a large sample of `wanted` points.
  float choose(const PointReader& reader, const CommonSettings& settings, int wanted);

 private:
  /// How the drawn points fall into the cells of a lattice.
  struct Hits {
    double cells;
    double pairs;  ///< Of points that share a cell.
  };

  void draw(const PointReader& reader, const CommonSettings& settings);
  /// A mean, of the power -1/2, of the drawn points' distances from their middle; 0 if they
  /// coincide.
  float sceneSize();
  /// Also lists the first drawn point of each cell.
  Hits hitsAt(double side);
  double shrunkToShape(double side);
  double grownPastNoise(double side);

  Buffer<std::array<double, 3>> exact_;
  Buffer<Point> drawn_;  ///< About their middle, and padded to kMaxLanes.
  std::size_t count_ = 0;
  Buffer<std::uint32_t> hashes_;
  Buffer<std::uint8_t> hits_;  ///< Of each hash, up to 255.
  Buffer<int> firsts_;
};

}  // namespace pcl_rms::detail
