#pragma once

#include <cstdint>

#include "kernels/kernels.h"
#include "voxels/plain_cell_set.h"

namespace pcl_rms::detail {

/// The occupied cells of a lattice, in memory that follows their number.
///
/// Cells are hashed in bricks of 8 x 8 x 8, a bit each: the table stays in cache, and whether a
/// cell is new, which no branch predictor can guess, needs no branch.
class CellSet {
 public:
  /// Empties the set, ready for up to `points` points on the lattice.
  void reset(const Lattice& lattice, std::size_t points);

  /// Adds the cells of the chunk's candidates. Lists those that are the first of their cell, and
  /// returns their number.
  std::size_t insert(const Chunk& chunk, ChunkPlaces& firsts);
  /// The same for half of the cells, among which is that of the key `anchor`. The others wait for
  /// `insertLasts`. The chunk starts at this position of the input.
  std::size_t insertHalf(const Chunk& chunk, std::size_t position, std::uint64_t anchor,
                         ChunkPlaces& firsts);
  /// Adds the cells that wait. Lists the position of the last point of each, descending.
  void insertLasts(Buffer<int>& positions);

 private:
  struct Slot {
    std::uint64_t brick;  ///< Its key; 0 in a free slot.
    std::size_t first_word;
  };

  std::size_t insertAt(const Chunk& chunk, const ChunkPlaces& places, std::size_t count,
                       ChunkPlaces& firsts);
  bool insert(std::uint64_t key);
  Slot& findOrAdd(std::uint64_t brick);
  void allocate(int slot_bits);

  Lattice lattice_{{1, 1, 1}};
  Buffer<Slot> table_;
  Buffer<std::uint64_t> words_;  ///< The bits of the bricks.
  int shift_ = 0;                ///< From a 64-bit hash to a slot.
  int most_bits_ = 0;
  std::size_t bricks_ = 0;
  PlainCellSet far_cells_;  ///< Those that do not fit a key.
  ChunkKeys keys_;
  Buffer<std::uint64_t> waiting_keys_;
  Buffer<int> waiting_positions_;
};

}  // namespace pcl_rms::detail
