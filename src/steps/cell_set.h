#pragma once

#include <cstdint>

#include "kernels/kernels.h"
#include "steps/far_cell_set.h"

namespace pcl_rms::detail {

/// The occupied cells of a lattice, in memory that follows their number.
///
/// Cells are hashed in bricks of 4 x 4 x 4, a bit each: the table stays in cache, and whether a
/// cell is new, which no branch predictor can guess, needs no branch.
class CellSet {
 public:
  /// Empties the set, ready for up to `points` points on the lattice.
  void reset(const Lattice& lattice, std::size_t points);

  /// Adds the cells of up to kChunk points, and marks those that are the first of their cell.
  /// Meanwhile it prefetches the `next` points, which are `next_step` bytes apart.
  ChunkMask insert(const Point* points, std::size_t count, const void* next, std::size_t next_step);

  /// Adds one candidate's cell, and says whether it is new.
  bool insert(const Point& point);

 private:
  struct Brick {
    std::uint64_t key;  ///< 0 in a free slot.
    std::uint64_t cells;
  };

  bool insert(std::uint64_t key, const Point& point);
  Brick& findOrAdd(std::uint64_t brick_key);
  void allocate(int slot_bits);

  Lattice lattice_{{1, 1, 1}};
  Buffer<Brick> table_;
  int shift_ = 0;  ///< From a 64-bit hash to a slot.
  int most_bits_ = 0;
  std::size_t bricks_ = 0;
  FarCellSet far_cells_;
  ChunkKeys keys_;
};

}  // namespace pcl_rms::detail
