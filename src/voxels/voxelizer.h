#pragma once

#include <optional>
#include <vector>

#include "voxels/cell_set.h"
#include "voxels/point_reader.h"

namespace pcl_rms::detail {

/// Which of a cell's candidates stands for it.
enum class Kept {
  First,  ///< As the paper has it. In an ordered cloud that lies on the same side of every cell.
  FirstOrLast,  ///< The last for half of the cells, so that those sides cancel.
  All           ///< Every candidate stands for itself.
};

/// Steps 1 and 2: one candidate of each cell, in input order and with its input index.
class Voxelizer {
 public:
  void voxelize(const PointReader& reader, int threads, Buffer<Point>& voxels,
                Kept kept = Kept::First);

 private:
  /// One thread's share.
  struct Part {
    /// Of the points [begin, end). With an anchor, half of the cells keep their last.
    void voxelize(const PointReader& reader, std::size_t begin, std::size_t end,
                  std::optional<std::uint64_t> anchor, Buffer<Point>& out);
    void mergeLasts(const PointReader& reader, Buffer<Point>& out);

    CellSet cells;
    Buffer<int> lasts;
    Buffer<Point> voxels;
  };

  std::vector<Part> parts_;
  Buffer<Point> joined_;
};

}  // namespace pcl_rms::detail
