#pragma once
// The inner loops, compiled once for each instruction set. All of them give the same bits.

#include <array>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "kernels/cell_numbers.h"
#include "kernels/chunk.h"
#include "kernels/lattice.h"
#include "kernels/moments.h"
#include "kernels/neighbour_sum.h"
#include "kernels/surface.h"

namespace pcl_rms::detail {

/// Positions [begin, end) of an array of points.
struct Run {
  std::size_t begin, end;
};

/// One neighbourhood a lane.
struct Block {
  const Point* points;  ///< All of them, sorted.
  const Point* centres;
  std::size_t first;  ///< Where the first centre's surface is written.
  const Run* runs;    ///< Ascending; they hold every centre's neighbours.
  const Run* runs_end;
  alignas(64) std::array<float, kMaxLanes> radius;
};

struct Kernels {
  const char* name;
  std::size_t lanes;
  /// Fills the chunk's keys. Lists the candidates, except some of those that share a cell with an
  /// earlier point, and returns their number.
  std::size_t (*find_cells)(const Chunk& chunk, const Lattice& lattice, ChunkKeys& keys,
                            ChunkPlaces& places);
  /// Sets the clear bits of the points' cells, of which there are under 2^31, and gives each point
  /// its cell's rank. Returns how many are occupied.
  std::uint32_t (*rank_cells)(const Buffer<Point>& points, Numbering numbering, CellBits& bits,
                              std::uint32_t* ranks);
  /// For cells of the side 1 / scale, one of which is centred on `middle`. Those over 2^15 away are
  /// merged. Both arrays are padded to kMaxLanes.
  void (*hash_cells)(const Point* points, std::size_t count, Point middle, float scale,
                     std::uint32_t* hashes);
  /// Step 4 for each lane.
  void (*find_flows)(const Block& block, float* flows);
  /// Writes each lane's surface. The radius is two leaves.
  void (*fit_planes)(const Block& block, Surfaces& surfaces);
  /// The same for kMaxLanes neighbourhoods that are summed already, written from `first` on.
  void (*fit_planes_to_sums)(const Moments* sums, float radius, std::size_t first,
                             Surfaces& surfaces);
  void (*find_trust)(const Surfaces& surfaces, float* trust);
  /// Adds the arms, their squared lengths and 1, each times the trust.
  void (*sum_arms)(const TrustedSurfaces& scan, Run run, LaneSums<5>& sums);
};

/// All that this CPU runs, the widest first.
std::vector<const Kernels*> availableKernels();
const Kernels& activeKernels();
/// For tests and benchmarks: makes one of availableKernels() the active one in all threads.
void useKernels(const Kernels& kernels);

}  // namespace pcl_rms::detail
