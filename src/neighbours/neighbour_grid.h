#pragma once

#include <array>
#include <cstdint>

#include "kernels/kernels.h"
#include "neighbours/cell_index.h"

namespace pcl_rms::detail {

/// Points sorted by layer (z), row (y) and slice (x), so that the neighbours of a few consecutive
/// points lie in a few contiguous runs. A compact cloud has an index of its cells. Any other has
/// sorted keys to search in, so that memory always follows the points.
///
/// A scan is mostly flat, and then has a single layer and three runs a neighbourhood. Clouds with
/// tall columns of points get layers, and nine runs.
class NeighbourGrid {
 public:
  /// Finds the runs for one stretch of points after another, each search starting from the last.
  class Cursor {
   public:
    explicit Cursor(const NeighbourGrid& grid) : grid_(grid) {}

    /// Finds disjoint runs that hold every point within `radius` of the points [begin, end).
    void find(std::size_t begin, std::size_t end, float radius);
    const Run* runs() const { return runs_.data(); }
    std::size_t runCount() const { return run_count_; }

   private:
    struct Reach {
      std::int64_t slices, rows, layers;
    };
    void addRun(std::int64_t first_cell, std::int64_t last_cell, Run& hint);

    const NeighbourGrid& grid_;
    float radius_ = 0;
    Reach reach_{};
    std::array<Run, 256> runs_;
    std::size_t run_count_ = 0;
    std::array<Run, 32> hints_{};
  };

  /// Sorts at least one point. Neighbourhoods of `radius` are the cheapest; larger ones work too.
  void build(const Buffer<Point>& points, float radius);

  std::size_t size() const { return size_; }
  /// The sorted points, each with its position before sorting as its index. kMaxLanes more follow.
  const Point* points() const { return sorted_.data(); }

 private:
  /// Maps a coordinate to a cell number, so that cells are ordered and at least `side` wide.
  struct Axis {
    float Point::*coordinate;
    double side;
    double low = 0;
    std::int64_t cells = 1;
  };

  void sort(const Buffer<Point>& points, bool layered);
  void sortKeys(const Buffer<Point>& points);
  void addRanks(const Buffer<Point>& points, Axis& axis, int bits, std::int64_t stride);
  bool hasTallColumns() const;
  /// The position of the first point in `cell` or a later one, searching outward from `from`.
  std::size_t seek(std::size_t from, std::int64_t cell) const;
  std::int64_t cellAt(std::size_t position) const {
    return is_indexed_ ? numbering_(sorted_[position])
                       : static_cast<std::int64_t>(keys_[position] >> position_bits_);
  }

  std::size_t size_ = 0;
  std::array<Axis, 3> axes_{};
  std::int64_t row_stride_ = 0;
  std::int64_t layer_stride_ = 0;
  Numbering numbering_{};
  bool is_indexed_ = false;
  CellIndex index_;
  int position_bits_ = 0;
  Buffer<std::uint64_t> unsorted_;  ///< Cell above position.
  Buffer<std::uint64_t> keys_;      ///< Those ascending; then some above them all.
  Buffer<std::uint64_t> ranks_;
  Buffer<Point> sorted_;
};

}  // namespace pcl_rms::detail
