#include "voxels/voxelizer.h"

#include <algorithm>
#include <array>

#include "kernels/parallel.h"

namespace pcl_rms::detail {
namespace {

constexpr std::size_t kPointsPerThread = 40000;

/// The key of the first candidate. Cells are halved about it, so that a cloud keeps its points when
/// it is moved by whole cells.
std::uint64_t anchorOf(const PointReader& reader) {
  alignas(64) std::array<Point, Chunk::kMostPoints> scratch;
  ChunkKeys keys;
  ChunkPlaces places;
  for (std::size_t first = 0; first < reader.size(); first += Chunk::kMostPoints) {
    const Chunk chunk =
        reader.read(first, std::min(Chunk::kMostPoints, reader.size() - first), scratch.data());
    const std::size_t count = activeKernels().find_cells(chunk, reader.lattice(), keys, places);
    for (std::size_t i = 0; i < count; ++i) {
      if (keys.get(places[i]) >> 32 != kFarCell) {
        return keys.get(places[i]);
      }
    }
  }
  return 0;
}

void listCandidates(const PointReader& reader, Buffer<Point>& points) {
  points.clear();
  for (std::size_t i = 0; i < reader.size(); ++i) {
    if (const Point p = reader.at(i); reader.lattice().isCandidate(p)) {
      points.emplace_back() = {p.x, p.y, p.z, reader.index(i)};
    }
  }
}

}  // namespace

void Voxelizer::Part::voxelize(const PointReader& reader, std::size_t begin, std::size_t end,
                               std::optional<std::uint64_t> anchor, Buffer<Point>& out) {
  cells.reset(reader.lattice(), reader.size());
  out.clear();
  alignas(64) std::array<Point, Chunk::kMostPoints> scratch;
  ChunkPlaces firsts;
  for (std::size_t first = begin; first < end; first += Chunk::kMostPoints) {
    const Chunk chunk =
        reader.read(first, std::min(Chunk::kMostPoints, end - first), scratch.data());
    const std::size_t found =
        anchor ? cells.insertHalf(chunk, first, *anchor, firsts) : cells.insert(chunk, firsts);
    const std::size_t had = out.size();
    out.resize(had + found);
    Point* next = out.data() + had;
    for (std::size_t i = 0; i < found; ++i) {
      next[i] = chunk[firsts[i]];
      next[i].index = reader.index(first + firsts[i]);
    }
  }
  if (anchor) {
    mergeLasts(reader, out);
  }
}

void Voxelizer::Part::mergeLasts(const PointReader& reader, Buffer<Point>& out) {
  constexpr std::size_t kAhead = 16;  // The input has left the nearer caches by now.
  cells.insertLasts(lasts);
  std::size_t unmoved = out.size();
  out.resize(unmoved + lasts.size());
  Point* next = out.data() + out.size();
  for (std::size_t i = 0; i < lasts.size(); ++i) {
    reader.prefetch(lasts[std::min(i + kAhead, lasts.size() - 1)]);
    Point last = reader.at(lasts[i]);
    last.index = reader.index(lasts[i]);
    while (unmoved > 0 && out[unmoved - 1].index > last.index) {
      *--next = out[--unmoved];
    }
    *--next = last;
  }
}

void Voxelizer::voxelize(const PointReader& reader, int threads, Buffer<Point>& voxels, Kept kept) {
  if (kept == Kept::All) {
    listCandidates(reader, voxels);
    return;
  }
  const auto anchor = kept == Kept::First ? std::nullopt : std::optional(anchorOf(reader));
  const std::size_t parts = partCount(threads, reader.size(), kPointsPerThread);
  parts_.resize(std::max(parts_.size(), parts));
  inParallel(parts, reader.size(), [&](std::size_t part, std::size_t begin, std::size_t end) {
    parts_[part].voxelize(reader, begin, end, anchor, parts == 1 ? voxels : parts_[part].voxels);
  });
  if (parts > 1) {
    joined_.clear();
    for (std::size_t part = 0; part < parts; ++part) {
      joined_.insert(joined_.end(), parts_[part].voxels.begin(), parts_[part].voxels.end());
    }
    parts_[0].voxelize(PointReader(joined_, reader.lattice()), 0, joined_.size(), anchor, voxels);
    for (Point& point : voxels) {
      point.index = joined_[point.index].index;
    }
  }
}

}  // namespace pcl_rms::detail
