// The kernels in plain C++, for builds without Highway and CPUs that it does not cover.

#include "kernels/kernels.h"

namespace pcl_rms::detail {
namespace {

constexpr std::size_t kLanes = 2;

std::size_t findCells(const Point* points, std::size_t count, const Lattice& lattice,
                      ChunkKeys& keys) {
  std::size_t fresh = 0;
  for (std::size_t i = 0; i < count; ++i) {
    const std::uint64_t key = lattice.key(points[i]);
    keys.set(i, key);
    keys.fresh[fresh] = static_cast<std::uint32_t>(i);
    fresh += static_cast<std::size_t>(key >> 32 != kNoCandidate);
  }
  return fresh;
}

template <int Terms>
void sum(const Point* points, const Run* runs, std::size_t run_count, Block& block) {
  for (std::size_t lane = 0; lane < kLanes; ++lane) {
    block.sumLane<Terms>(lane, points, runs, run_count);
  }
}

}  // namespace

Kernels portableKernels() {
  return {"portable", kLanes, findCells, sum<kOffsetTerms>, sum<kMomentTerms>};
}

}  // namespace pcl_rms::detail
