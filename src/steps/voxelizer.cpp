#include "steps/voxelizer.h"

#include <algorithm>
#include <array>

#include "steps/parallel.h"

namespace pcl_rms::detail {
namespace {

constexpr std::size_t kPointsPerThread = 40000;

template <typename IndexOf>
void addMarked(const Point* points, const ChunkMask& marks, const IndexOf& index_of,
               Buffer<Point>& voxels) {
  const std::size_t had = voxels.size();
  voxels.resize(had + kChunk);
  Point* out = voxels.data() + had;
  for (std::size_t word = 0; word < marks.size(); ++word) {
    for (std::uint64_t left = marks[word]; left != 0; left &= left - 1, ++out) {
      const std::size_t position = 64 * word + __builtin_ctzll(left);
      std::memcpy(out, &points[position], sizeof(Point));
      out->index = index_of(position);
    }
  }
  voxels.resize(out - voxels.data());
}

void addAll(const Buffer<Point>& points, CellSet& cells, Buffer<Point>& voxels) {
  for (std::size_t first = 0; first < points.size(); first += kChunk) {
    const auto index_of = [&](std::size_t i) { return points[first + i].index; };
    addMarked(&points[first],
              cells.insert(&points[first], std::min(kChunk, points.size() - first), nullptr, 0),
              index_of, voxels);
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
    alignas(64) std::array<Point, kChunk> scratch;
    for (std::size_t first = begin; first < end; first += kChunk) {
      const std::size_t count = std::min(kChunk, end - first);
      const auto index_of = [&](std::size_t i) { return reader.index(first + i); };
      const Point* points = reader.read(first, count, scratch.data());
      const auto [next, step] = reader.peek(first + kChunk, kChunk);
      addMarked(points, cells.insert(points, count, next, step), index_of, out);
    }
  });
  for (std::size_t part = 1; part < parts; ++part) {
    addAll(later_parts_[part - 1].voxels, cells_, voxels);
  }
}

void Voxelizer::voxelize(const Buffer<Point>& points, const Lattice& lattice,
                         Buffer<Point>& voxels) {
  cells_.reset(lattice, points.size());
  voxels.clear();
  addAll(points, cells_, voxels);
}

}  // namespace pcl_rms::detail
