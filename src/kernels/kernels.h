#pragma once
// The two inner loops, once for each instruction set.

#include <array>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "kernels/lattice.h"
#include "kernels/neighbour_sum.h"
#include "kernels/point.h"

namespace pcl_rms::detail {

constexpr std::size_t kMaxLanes = 16;
/// Points read at a time: with their keys they stay in the first-level cache.
constexpr std::size_t kChunk = 512;

/// A bit for each point of a chunk.
using ChunkMask = std::array<std::uint64_t, kChunk / 64>;

/// The cell keys of a chunk of points.
struct ChunkKeys {
  /// How far back a kernel may look for a point in the same cell. The keys there are those of
  /// earlier points, or zero.
  static constexpr std::size_t kHistory = 128;

  void set(std::size_t point, std::uint64_t key) {
    low[kHistory + point] = static_cast<std::uint32_t>(key);
    high[kHistory + point] = static_cast<std::uint32_t>(key >> 32);
  }
  std::uint64_t get(std::size_t point) const {
    return std::uint64_t{high[kHistory + point]} << 32 | low[kHistory + point];
  }

  alignas(64) std::array<std::uint32_t, kHistory + kChunk> low{};
  alignas(64) std::array<std::uint32_t, kHistory + kChunk> high{};
};

/// Positions [begin, end) of an array of points.
struct Run {
  std::size_t begin, end;
};

/// One neighbourhood a lane.
struct Block {
  /// Sums of more points than this may have overflowed 32 bits.
  static constexpr int kMaxCount = 511;

  const Point* centres;  ///< As many as the kernel has lanes.
  alignas(64) std::array<float, kMaxLanes> radius;
  alignas(64) std::array<int, kMaxLanes> count;
  alignas(64) std::array<std::array<float, kMaxLanes>, kMomentTerms> quanta;

  /// Fills one lane with plain code and 64-bit sums.
  template <int Terms>
  void sumLane(std::size_t lane, const Point* points, const Run* runs, std::size_t run_count) {
    NeighbourSum<Terms> sum;
    for (const Run* run = runs; run != runs + run_count; ++run) {
      for (std::size_t i = run->begin; i < run->end; ++i) {
        sum.add(centres[lane], radius[lane], points[i]);
      }
    }
    count[lane] = sum.count;
    for (int term = 0; term < Terms; ++term) {
      quanta[term][lane] = static_cast<float>(sum.quanta[term]);
    }
  }
};

struct Kernels {
  using Sum = void (*)(const Point* points, const Run* runs, std::size_t run_count, Block& block);

  const char* name;
  std::size_t lanes;
  /// Fills the keys of up to kChunk points. Marks the candidates, except some of those that share
  /// a cell with an earlier point.
  ChunkMask (*find_cells)(const Point* points, std::size_t count, const Lattice& lattice,
                          ChunkKeys& keys);
  Sum sum_offsets;  ///< Fills a block's counts and first kOffsetTerms from the points of the runs.
  Sum sum_moments;  ///< The same for all kMomentTerms.
};

Kernels portableKernels();
/// Those that this CPU runs, the widest first. Defined only in builds with Highway.
std::vector<Kernels> highwayKernels();

/// All that this CPU runs, the widest first and the portable ones last.
const std::vector<Kernels>& availableKernels();
const Kernels& activeKernels();
/// For tests and benchmarks: makes one of availableKernels() the active one in all threads.
void useKernels(const Kernels& kernels);

}  // namespace pcl_rms::detail
