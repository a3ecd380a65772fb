// The kernels in plain C++, for builds without Highway and CPUs that it does not cover.

#include "kernels/kernels.h"

namespace pcl_rms::detail {
namespace {

constexpr std::size_t kLanes = 4;

ChunkMask findCells(const Point* points, std::size_t count, const Lattice& lattice,
                    ChunkKeys& keys) {
  ChunkMask fresh{};
  std::uint64_t last = 0;
  for (std::size_t i = 0; i < count; ++i) {
    const std::uint64_t key = lattice.key(points[i]);
    keys.set(i, key);
    const bool may_be_new = key >> 32 == kFarCell || (key >> 32 != kNoCandidate && key != last);
    fresh[i / 64] |= static_cast<std::uint64_t>(may_be_new) << i % 64;
    last = key;
  }
  return fresh;
}

/// NeighbourSum without branches and in 32 bits, so that a compiler can vectorize it.
template <int Terms>
void sum(const Point* points, const Run* runs, std::size_t run_count, Block& block) {
  for (std::size_t lane = 0; lane < kLanes; ++lane) {
    const Point centre = block.centres[lane];
    const float radius = block.radius[lane];
    std::array<std::uint32_t, Terms> quanta{};
    int count = 0;
    for (const Run* run = runs; run != runs + run_count; ++run) {
      for (std::size_t i = run->begin; i < run->end; ++i) {
        const Offset offset(centre, points[i]);
        const std::int32_t near = -static_cast<std::int32_t>(offset.isWithin(radius));
        for (int term = 0; term < Terms; ++term) {
          quanta[term] += offset.quanta(term, radius) & near;
        }
        count -= near;
      }
    }
    block.count[lane] = count;
    for (int term = 0; term < Terms; ++term) {
      block.quanta[term][lane] = static_cast<float>(bitCast<std::int32_t>(quanta[term]));
    }
  }
}

}  // namespace

Kernels portableKernels() {
  return {"portable", kLanes, findCells, sum<kOffsetTerms>, sum<kMomentTerms>};
}

}  // namespace pcl_rms::detail
