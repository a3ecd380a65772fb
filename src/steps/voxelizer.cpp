#include "steps/voxelizer.h"

#include <algorithm>
#include <array>

#include "steps/parallel.h"

namespace pcl_rms::detail {
namespace {

constexpr std::size_t kPointsPerThread = 24000;

template <typename IndexOf>
void addChunk(const Point* points, std::size_t count, const IndexOf& index_of, CellSet& cells,
              Buffer<Point>& voxels) {
  const std::size_t added = cells.insert(points, count);
  voxels.resize(voxels.size() + added);
  Point* out = voxels.data() + voxels.size() - added;
  for (std::size_t i = 0; i < added; ++i) {
    const std::uint32_t position = cells.firsts()[i];
    std::memcpy(&out[i], &points[position], sizeof(Point));
    out[i].index = index_of(position);
  }
}

void addAll(const Buffer<Point>& points, CellSet& cells, Buffer<Point>& voxels) {
  for (std::size_t first = 0; first < points.size(); first += kChunk) {
    const auto index_of = [&](std::size_t i) { return points[first + i].index; };
    addChunk(&points[first], std::min(kChunk, points.size() - first), index_of, cells, voxels);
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
      addChunk(reader.read(first, count, scratch.data()), count, index_of, cells, out);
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
