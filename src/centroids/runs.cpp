#include "centroids/runs.h"

#include <algorithm>
#include <cmath>
#include <limits>

#include "kernels/kernels.h"
#include "neighbours/radix_sort.h"

namespace pcl_rms::detail {
namespace {

/// It is not finite if the limits rule it out. As in PCL, a point on a limit passes either way.
std::array<float, 4> positionAt(const CentroidJob& job, std::size_t place) {
  const CloudView& cloud = job.cloud;
  const std::uint8_t* point = cloud.point(cloud.indexAt(place));
  if (cloud.limited.datatype != 0) {
    const float value = valueAt<float>(point + cloud.limited.offset);
    if (job.is_negative ? value > job.least && value < job.greatest
                        : value < job.least || value > job.greatest) {
      return {NAN};
    }
  }
  return {valueAt<float>(point + cloud.axes[0].offset),
          valueAt<float>(point + cloud.axes[1].offset),
          valueAt<float>(point + cloud.axes[2].offset)};
}

/// Calls use(chunk, first place). The last chunk is a copy, so that nothing past it is read.
template <typename Use>
void forEachChunk(const CentroidJob& job, const Use& use) {
  const CloudView& cloud = job.cloud;
  const std::size_t x = cloud.axes[0].offset;
  const bool lies_packed = cloud.indices == nullptr && cloud.limited.datatype == 0 &&
                           cloud.row_padding == 0 && cloud.axes[1].offset == x + 4 &&
                           cloud.axes[2].offset == x + 8;
  std::array<Point, Chunk::kMostPoints> copy;
  for (std::size_t first = 0; first < cloud.count(); first += Chunk::kMostPoints) {
    const std::size_t count = std::min(cloud.count() - first, Chunk::kMostPoints);
    if (lies_packed && first + count < cloud.size) {
      use(Chunk{Chunk::Layout::Floats, cloud.point(first) + x, cloud.point_step, 4, count}, first);
      continue;
    }
    for (std::size_t i = 0; i < paddedCount(count); ++i) {
      copy[i] = i < count ? bitCast<Point>(positionAt(job, first + i)) : Point{NAN, 0, 0, 0};
    }
    use(Chunk::of(copy.data(), paddedCount(count)), first);
  }
}

bool findBox(const CentroidJob& job, CellBox& box) {
  LaneBounds bounds;
  for (std::size_t axis = 0; axis < 3; ++axis) {
    bounds.low[axis].fill(INFINITY);
    bounds.high[axis].fill(-INFINITY);
  }
  forEachChunk(job, [&](const Chunk& chunk, auto) { activeKernels().widen_bounds(chunk, bounds); });
  double cells = 1;
  for (std::size_t axis = 0; axis < 3; ++axis) {
    const auto& [lows, highs] = std::tie(bounds.low[axis], bounds.high[axis]);
    const double low =
        std::floor(*std::min_element(lows.begin(), lows.end()) * job.inverse_leaf[axis]);
    const double high =
        std::floor(*std::max_element(highs.begin(), highs.end()) * job.inverse_leaf[axis]);
    if (std::max(std::abs(low), std::abs(high)) >= 1 << 29) {  // The limit of the kernels' floor.
      return false;
    }
    box.low[axis] = static_cast<int>(low);
    box.high[axis] = static_cast<int>(high);
    cells *= high - low + 1;
  }
  return cells <= std::numeric_limits<int>::max();
}

/// Turns numbers below `range` into their ranks, with no sort. A table with a bit for each may be
/// too large, and then serves their upper bits first.
std::size_t rank(Buffer<std::uint32_t>& numbers, std::size_t range) {
  const std::size_t most_bits = 32 * std::max<std::size_t>(numbers.size(), 256);
  for (int shift = 1; shift > 0;) {
    shift = bitsFor((range + most_bits - 1) / most_bits);
    std::vector<RankWord> words((range >> shift) / 32 + 1);
    range = std::size_t{activeKernels().squeeze(numbers, shift, words)} << shift;
  }
  return range;
}

std::size_t numberInBox(const CentroidJob& job, const CellBox& box, VoxelRuns& runs) {
  DenseCells grid{job.inverse_leaf, {}, 0, 0};
  std::copy(box.low.begin(), box.low.end(), grid.low.begin());
  const auto side = [&](std::size_t axis) { return box.high[axis] + 1 - grid.low[axis]; };
  grid.y_step = side(0);
  grid.z_step = side(0) * side(1);
  runs.stretches.resize(job.cloud.count() + 1);
  runs.voxels.resize(job.cloud.count() + 1);
  ChunkCells cells{};
  ChunkPlaces starts;
  std::size_t total = 0;
  forEachChunk(job, [&](const Chunk& chunk, std::size_t first) {
    const std::size_t count = activeKernels().find_runs(chunk, grid, cells, starts);
    starts[count] = static_cast<std::uint16_t>(chunk.count);
    for (std::size_t i = 0; i < count; ++i) {
      const std::uint32_t cell = cells[kMaxLanes + starts[i]];
      runs.stretches[total] = Stretch(first + starts[i], starts[i + 1] - starts[i]);
      runs.voxels[total] = cell;
      total += cell != DenseCells::kNone ? 1 : 0;
    }
  });
  runs.stretches.resize(total);
  runs.voxels.resize(total);
  return rank(runs.voxels, std::size_t{grid.z_step} * side(2));
}

/// For any box: single points are sorted along each axis in turn.
std::size_t numberBySorting(const CentroidJob& job, VoxelRuns& runs) {
  const auto cell_at = [&](std::uint32_t place) {
    const std::array<float, 4> p = positionAt(job, place);
    std::array<std::uint32_t, 3> cell;
    for (std::size_t axis = 0; axis < 3; ++axis) {  // As bits that order as the floats do.
      const auto bits = bitCast<std::uint32_t>(std::floor(p[axis] * job.inverse_leaf[axis]) + 0.0F);
      cell[axis] = bits >> 31 != 0 ? ~bits : bits | 1U << 31;
    }
    return cell;
  };
  Buffer<std::uint64_t> places;  // In their lower halves.
  places.reserve(job.cloud.count());
  for (std::size_t place = 0; place < job.cloud.count(); ++place) {
    if (const auto p = positionAt(job, place); isFinite(p[0], p[1], p[2])) {
      places.push_back(place);
    }
  }
  for (std::size_t axis = 0; axis < 3; ++axis) {
    Buffer<std::uint64_t> keyed(places.size());
    std::transform(places.begin(), places.end(), keyed.begin(), [&](std::uint32_t place) {
      return std::uint64_t{cell_at(place)[axis]} << 32 | place;
    });
    radixSort(keyed, 32, 32, places.data());
  }
  std::uint32_t count = 0;
  std::array<std::uint32_t, 3> last{};  // That of no number.
  for (const std::uint32_t place : places) {
    const auto cell = cell_at(place);
    count += std::exchange(last, cell) != cell ? 1 : 0;
    runs.stretches.push_back(Stretch(place, 1));
    runs.voxels.push_back(count - 1);
  }
  return count;
}

void dropVoxelsUnder(std::size_t fewest, VoxelRuns& runs) {
  const auto is_small = [&](std::size_t size) { return size < fewest; };
  std::size_t kept = 0;
  for (std::size_t i = 0; i < runs.voxels.size(); ++i) {
    runs.stretches[kept] = runs.stretches[i];
    runs.voxels[kept] = runs.voxels[i];
    kept += is_small(runs.sizes[runs.voxels[i]]) ? 0 : 1;
  }
  runs.stretches.resize(kept);
  runs.voxels.resize(kept);
  rank(runs.voxels, runs.sizes.size());
  runs.sizes.erase(std::remove_if(runs.sizes.begin(), runs.sizes.end(), is_small),
                   runs.sizes.end());
}

}  // namespace

VoxelRuns findVoxelRuns(const CentroidJob& job, CellBox& box) {
  VoxelRuns runs;
  runs.has_box = findBox(job, box);
  runs.sizes.resize(runs.has_box ? numberInBox(job, box, runs) : numberBySorting(job, runs));
  for (std::size_t i = 0; i < runs.voxels.size(); ++i) {
    runs.sizes[runs.voxels[i]] += static_cast<int>(runs.stretches[i].length());
  }
  if (job.fewest_points > 1) {
    dropVoxelsUnder(job.fewest_points, runs);
  }
  return runs;
}

}  // namespace pcl_rms::detail
