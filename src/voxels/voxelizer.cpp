#include "voxels/voxelizer.h"

#include <algorithm>
#include <array>

#include "kernels/parallel.h"

namespace pcl_rms::detail {
namespace {

constexpr std::size_t kPointsPerThread = 40000;

/// Appends those of the points [begin, end) whose cells are new.
void addFirsts(const PointReader& reader, std::size_t begin, std::size_t end, CellSet& cells,
               Buffer<Point>& voxels) {
  alignas(64) std::array<Point, Chunk::kMostPoints> scratch;
  ChunkPlaces firsts;
  for (std::size_t first = begin; first < end; first += Chunk::kMostPoints) {
    const Chunk chunk =
        reader.read(first, std::min(Chunk::kMostPoints, end - first), scratch.data());
    const std::size_t found = cells.insert(chunk, firsts);
    const std::size_t had = voxels.size();
    voxels.resize(had + found);
    Point* out = voxels.data() + had;
    for (std::size_t i = 0; i < found; ++i) {
      out[i] = chunk[firsts[i]];
      out[i].index = reader.index(first + firsts[i]);
    }
  }
}

}  // namespace

void Voxelizer::voxelize(const PointReader& reader, int threads, Buffer<Point>& voxels) {
  const std::size_t parts = partCount(threads, reader.size(), kPointsPerThread);
  later_parts_.resize(std::max(later_parts_.size(), parts - 1));
  inParallel(parts, reader.size(), [&](std::size_t part, std::size_t begin, std::size_t end) {
    CellSet& cells = part == 0 ? cells_ : later_parts_[part - 1].cells;
    Buffer<Point>& out = part == 0 ? voxels : later_parts_[part - 1].voxels;
    cells.reset(reader.lattice(), reader.size());
    out.clear();
    addFirsts(reader, begin, end, cells, out);
  });
  for (std::size_t part = 1; part < parts; ++part) {
    const Buffer<Point>& later = later_parts_[part - 1].voxels;
    const std::size_t had = voxels.size();
    addFirsts(PointReader(later, reader.lattice()), 0, later.size(), cells_, voxels);
    for (std::size_t i = had; i < voxels.size(); ++i) {
      voxels[i].index = later[voxels[i].index].index;
    }
  }
}

}  // namespace pcl_rms::detail
