#include "voxels/cell_counter.h"

#include <algorithm>

#include "kernels/kernels.h"
#include "neighbours/radix_sort.h"
#include "voxels/plain_cell_set.h"

namespace pcl_rms::detail {

template <typename Use>
void CellCounter::forEachCount(const PointReader& reader, const Use& use) {
  alignas(64) std::array<Point, Chunk::kMostPoints> scratch;
  ChunkKeys keys;
  ChunkPlaces unused;
  const Lattice& lattice = reader.lattice();
  Slot* const table = table_.data();
  const std::size_t last_slot = table_.size() - 1;
  for (std::size_t first = 0; first < reader.size(); first += Chunk::kMostPoints) {
    const std::size_t count = std::min(Chunk::kMostPoints, reader.size() - first);
    const Chunk chunk = reader.read(first, count, scratch.data());
    activeKernels().find_cells(chunk, lattice, keys, unused);
    for (std::size_t i = 0; i < count; ++i) {
      const std::uint64_t key = keys.get(i);
      if (key >> 32 < kNoCandidate) {
        std::size_t slot = (key ^ key >> 29) * kGoldenRatio >> shift_;
        while (table[slot].key != key && table[slot].key != 0) {
          slot = (slot + 1) & last_slot;
        }
        table[slot].key = key;
        use(table[slot].count);
      } else if (key >> 32 == kFarCell && lattice.isCandidate(chunk[i])) {
        use(far_cells_[lattice.cell(chunk[i])]);
      }
    }
  }
}

void CellCounter::dropSparse(const PointReader& reader, std::uint32_t least,
                             Buffer<Point>& voxels) {
  const int bits = bitsFor(voxels.size() + 1) + 2;  // Room enough to keep a search short.
  table_.assign(std::size_t{1} << bits, Slot{0, 0});
  shift_ = 64 - bits;
  far_cells_.clear();
  forEachCount(reader, [](std::uint32_t& count) { ++count; });
  Buffer<Point>::iterator next = voxels.begin();
  Buffer<Point>::iterator kept = voxels.begin();
  forEachCount(PointReader(voxels, reader.lattice()), [&](std::uint32_t count) {
    *kept = *next++;
    kept += static_cast<int>(count >= least);
  });
  voxels.erase(kept, voxels.end());
}

}  // namespace pcl_rms::detail
