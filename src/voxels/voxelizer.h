#pragma once

#include <vector>

#include "voxels/cell_set.h"
#include "voxels/point_reader.h"

namespace pcl_rms::detail {

/// Steps 1 and 2: the first candidate of each cell, in input order and with its input index.
class Voxelizer {
 public:
  void voxelize(const PointReader& reader, int threads, Buffer<Point>& voxels);

 private:
  struct Part {
    CellSet cells;
    Buffer<Point> voxels;
  };

  CellSet cells_;
  std::vector<Part> later_parts_;  ///< One for each thread after the first.
};

}  // namespace pcl_rms::detail
