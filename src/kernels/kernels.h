#pragma once
// The inner loops, compiled once for each instruction set. All of them give the same bits, except
// that a search may take another of two points that are equally near, and sums of a pose round
// otherwise.

#include <array>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "kernels/buckets.h"
#include "kernels/cell_numbers.h"
#include "kernels/chunk.h"
#include "kernels/dense_cells.h"
#include "kernels/found.h"
#include "kernels/lattice.h"
#include "kernels/moments.h"
#include "kernels/neighbour_sum.h"
#include "kernels/pose_terms.h"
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
  /// The same where half of the cells keep their last point. That with the key `anchor` does not.
  void (*find_ends)(const Chunk& chunk, const Lattice& lattice, std::uint64_t anchor,
                    ChunkKeys& keys, ChunkEnds& ends);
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
  void (*find_weights)(const Surfaces& surfaces, float* weights);
  /// Adds the levers, their squared lengths and 1, each times the weight.
  void (*sum_levers)(const WeightedSurfaces& scan, Run run, LaneSums<5>& sums);

  void (*widen_bounds)(const Chunk& chunk, LaneBounds& bounds);
  /// Fills in the points' cells, lists where each run of equal ones starts, and returns how many
  /// do.
  std::size_t (*find_runs)(const Chunk& chunk, const DenseCells& grid, ChunkCells& cells,
                           ChunkPlaces& starts);
  /// Replaces each number's bits from `shift` up by their rank among those that occur, and returns
  /// how many do. The words must be clear.
  std::uint32_t (*squeeze)(Buffer<std::uint32_t>& numbers, int shift, std::vector<RankWord>& words);

  /// Moves a cell's points to its spare columns, the first `low` to one side of a cut across it.
  void (*cut_cell)(const TreeCell& cell, std::size_t low);
  /// Cuts it again and again, and leaves its points in the columns that start at `result`.
  void (*sort_cell)(const TreeCell& cell, const float* result);
  /// The position in the tree of the point nearest to a finite one.
  std::size_t (*find_nearest)(const TreeView& tree, const float* xyz, float& squared_distance);
  /// At most the `most` nearest within a reach. They are in order if there are as many, or if
  /// asked.
  void (*find_nearest_few)(const TreeView& tree, const float* xyz, float squared_reach,
                           std::size_t most, bool sorted, Found& found);
  /// For the points of a cloud that have the indices of some buckets. Each bucket has its tracks.
  void (*follow_buckets)(const Tracking& tracking, const CloudView& cloud, const Bucket* buckets,
                         Run run, Tracks* tracks);
  /// The tree must have as many points as a neighbourhood.
  void (*find_spreads)(const TreeView& tree, const Bucket& points, Neighbourhood neighbourhood,
                       NeighbourScratch& scratch, BucketSpreads& spreads);
  void (*find_least_axes)(const BucketSpreads& spreads, BucketNormals& normals);
  /// To each point's k nearest.
  void (*sum_distances)(const TreeView& tree, const Bucket& points, std::size_t k,
                        NeighbourScratch& scratch, PerPoint<double>& sums);
  /// A count may stop anywhere from `enough` on.
  void (*count_neighbours)(const TreeView& tree, const Bucket& points, float squared_radius,
                           int enough, PerPoint<int>& counts);
  /// The sums are of the offsets from a point, or else of floats' products.
  void (*find_wide_planes)(const TreeView& tree, const Bucket& points, std::size_t k,
                           bool of_offsets, NeighbourScratch& scratch, WidePlanes& planes);

  // The rest work on some of the source's buckets. Each of those has its tracks and its pairs.

  /// Returns how many points have a match.
  std::size_t (*match_pairs)(const Matching& matching, Run run, Tracks* tracks, Pairs* pairs);
  /// Under a motion after the guess.
  void (*sum_pairs)(const Pairs* pairs, Run run, const PoseRows& motion, PairSums& sums);
  void (*add_gicp_terms)(const Pairs* pairs, const PoseRows& motion, const MovedSource& source,
                         Run run, PoseSums& sums);
  void (*add_ndt_terms)(const NdtTerms& terms, const MovedSource& source, Run run, PoseSums& sums);
};

/// All that this CPU runs, the widest first.
std::vector<const Kernels*> availableKernels();
const Kernels& activeKernels();
/// For tests and benchmarks: makes one of availableKernels() the active one in all threads.
void useKernels(const Kernels& kernels);

}  // namespace pcl_rms::detail
