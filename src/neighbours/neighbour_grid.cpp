#include "neighbours/neighbour_grid.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>

#include "neighbours/radix_sort.h"

namespace pcl_rms::detail {
namespace {

constexpr int kSlicesPerRadius = 4;
/// Covers the rounding of the neighbour test and of the cell numbers.
constexpr double kMargin = 1 + 1e-5;
/// The bits of a key that may be used, leaving room to add a reach.
constexpr int kKeyBits = 61;
/// Of a cell number along one axis. With more, a double would round it by more than the margin.
constexpr int kAxisBits = 32;
/// A search starts with this many keys, and as many follow the last point's.
constexpr std::size_t kFirstSpan = 32;

std::pair<Point, Point> boundsOf(const Buffer<Point>& points) {
  using Quad = float __attribute__((vector_size(sizeof(Point))));
  std::array<Quad, 2> low{bitCast<Quad>(points[0]), bitCast<Quad>(points.back())};
  std::array<Quad, 2> high = low;
  for (std::size_t i = 0; i + 1 < points.size(); i += 2) {
    for (std::size_t k = 0; k < 2; ++k) {
      const auto p = bitCast<Quad>(points[i + k]);
      low[k] = low[k] < p ? low[k] : p;
      high[k] = high[k] > p ? high[k] : p;
    }
  }
  return {bitCast<Point>(low[0] < low[1] ? low[0] : low[1]),
          bitCast<Point>(high[0] > high[1] ? high[0] : high[1])};
}

}  // namespace

void NeighbourGrid::build(const Buffer<Point>& points, float radius) {
  size_ = points.size();
  position_bits_ = bitsFor(size_);
  const std::pair<Point, Point> bounds = boundsOf(points);
  const Point& low = bounds.first;
  const Point& high = bounds.second;
  const auto axis = [&](float Point::*coordinate, double side) {
    const double cells = (double{high.*coordinate} - low.*coordinate) * (1 / side) + 1;
    return Axis{coordinate, side, low.*coordinate,
                static_cast<std::int64_t>(std::min(cells, 1e18))};
  };
  const double side = radius * kMargin;
  for (const bool layered : {false, true}) {
    axes_ = {axis(&Point::x, side / kSlicesPerRadius), axis(&Point::y, side),
             axis(&Point::z, layered ? side : std::numeric_limits<double>::infinity())};
    sort(points, layered);
    if (layered || !hasTallColumns()) {
      break;
    }
  }
  std::fill_n(&sorted_[size_], kMaxLanes, sorted_[size_ - 1]);
}

void NeighbourGrid::sort(const Buffer<Point>& points, bool layered) {
  auto& [x, y, z] = axes_;
  const int cell_bits = kKeyBits - position_bits_ - 1;
  // Layers lie two row counts apart, so that the runs of one layer all precede those of the next.
  const auto layer_stride = [&] { return axes_[0].cells * axes_[1].cells * (layered ? 2 : 1); };
  const bool is_numbered = bitsFor(x.cells) + bitsFor(y.cells) + bitsFor(z.cells) <= cell_bits &&
                           bitsFor(std::max({x.cells, y.cells, z.cells})) <= kAxisBits;
  is_indexed_ = is_numbered && CellIndex::suits(layer_stride() * z.cells, size_);
  unsorted_.resize(is_indexed_ ? 0 : size_);
  if (is_numbered) {
    numbering_ = {
        {x.low, y.low, z.low}, {1 / x.side, 1 / y.side, 1 / z.side}, {x.cells, layer_stride()}};
    const Numbering cell_of = numbering_;
    for (std::size_t i = 0, shift = position_bits_; i < unsorted_.size(); ++i) {
      unsorted_[i] = static_cast<std::uint64_t>(cell_of(points[i])) << shift | i;
    }
  } else {
    std::iota(unsorted_.begin(), unsorted_.end(), 0);
    const int bits = cell_bits / (layered ? 3 : 2);
    addRanks(points, x, bits, 1);
    addRanks(points, y, bits, x.cells);
    if (layered) {
      addRanks(points, z, bits, layer_stride());
    }
  }
  row_stride_ = x.cells;
  layer_stride_ = layer_stride();
  sorted_.resize(size_ + kMaxLanes);
  if (is_indexed_) {
    index_.sort(points, layer_stride_ * z.cells, numbering_, sorted_.data());
  } else {
    sortKeys(points);
  }
}

void NeighbourGrid::sortKeys(const Buffer<Point>& points) {
  keys_.resize(size_ + kFirstSpan);
  radixSort(unsorted_, position_bits_, bitsFor(layer_stride_ * axes_[2].cells), keys_.data());
  std::fill_n(&keys_[size_], kFirstSpan, std::numeric_limits<std::uint64_t>::max());
  const std::uint64_t position_mask = (std::uint64_t{1} << position_bits_) - 1;
  for (std::size_t i = 0, end = size_; i < end; ++i) {
    const auto position = static_cast<std::size_t>(keys_[i] & position_mask);
    sorted_[i] = points[position];
    sorted_[i].index = static_cast<int>(position);
  }
}

// For a cloud too wide to number its cells: counts only the occupied ones along the axis, and
// merges neighbours if they are still too many. Either way no cell gets narrower.
void NeighbourGrid::addRanks(const Buffer<Point>& points, Axis& axis, int bits,
                             std::int64_t stride) {
  const auto value = [&](std::uint64_t entry) {
    return points[entry & 0xFFFFFFFF].*axis.coordinate;
  };
  ranks_.resize(size_);
  keys_.resize(size_);
  for (std::size_t i = 0; i < size_; ++i) {  // With these bits flipped, floats order as integers.
    const auto raw = bitCast<std::uint32_t>(value(i));
    keys_[i] = std::uint64_t{raw ^ (raw >> 31 != 0 ? 0xFFFFFFFF : 0x80000000)} << 32 | i;
  }
  radixSort(keys_, 32, 32, ranks_.data());
  std::uint64_t rank = 0;
  double cell_start = axis.low;
  for (std::uint64_t& entry : ranks_) {
    if (value(entry) - cell_start >= axis.side) {
      cell_start = value(entry);
      ++rank;
    }
    entry = rank << 32 | (entry & 0xFFFFFFFF);
  }
  const int merge = std::max(0, bitsFor(rank + 1) - bits);
  axis.cells = static_cast<std::int64_t>(rank >> merge) + 1;
  for (const std::uint64_t entry : ranks_) {
    unsorted_[entry & 0xFFFFFFFF] += (entry >> 32 >> merge) * stride << position_bits_;
  }
}

// Above this many points in the average point's square of one radius, nine short runs and a second
// sort cost less than three long runs.
bool NeighbourGrid::hasTallColumns() const {
  constexpr std::size_t kTall = 40;
  constexpr std::size_t kStep = 64;
  std::size_t ahead = 0;
  for (std::size_t i = 0; i < size_; i += kStep) {
    ahead += seek(i, cellAt(i) + kSlicesPerRadius) - i;
  }
  return ahead * kStep > kTall * size_;
}

inline std::size_t NeighbourGrid::seek(std::size_t from, std::int64_t cell) const {
  if (is_indexed_) {
    return index_.startOf(cell);
  }
  const std::uint64_t key = static_cast<std::uint64_t>(std::max<std::int64_t>(cell, 0))
                            << position_bits_;
  const std::uint64_t* keys = keys_.data();
  for (std::size_t span = kFirstSpan; from > 0 && keys[from - 1] >= key; span *= 2) {
    from -= std::min(from, span);
  }
  if (keys[from + kFirstSpan - 1] < key) {
    std::size_t span = kFirstSpan;
    for (; keys[std::min(from + span - 1, size_)] < key; span *= 2) {
      from += span;
    }
    while ((span /= 2) >= kFirstSpan) {
      from += span * static_cast<std::size_t>(keys[std::min(from + span - 1, size_)] < key);
    }
  }
  for (std::size_t span = kFirstSpan / 2; span > 0; span /= 2) {
    from += span * static_cast<std::size_t>(keys[from + span - 1] < key);
  }
  return from;
}

inline void NeighbourGrid::Cursor::addRun(std::int64_t first_cell, std::int64_t last_cell,
                                          Run& hint) {
  hint = {grid_.seek(hint.begin, first_cell), grid_.seek(hint.end, last_cell + 1)};
  if (run_count_ > 0 && hint.begin <= runs_[run_count_ - 1].end) {
    runs_[run_count_ - 1].end = hint.end;
  } else {
    runs_[run_count_++] = hint;
  }
}

void NeighbourGrid::Cursor::find(std::size_t begin, std::size_t end, float radius) {
  if (radius != radius_) {
    radius_ = radius;
    const auto cells = [&](const Axis& axis) {
      const double reach = std::ceil(radius * kMargin / axis.side);
      return static_cast<std::int64_t>(std::min(reach, static_cast<double>(axis.cells - 1)));
    };
    reach_ = {cells(grid_.axes_[0]), cells(grid_.axes_[1]), cells(grid_.axes_[2])};
  }
  const std::int64_t first = grid_.cellAt(begin) - reach_.slices;
  const std::int64_t last = grid_.cellAt(end - 1) + reach_.slices;
  run_count_ = 0;
  if (grid_.is_indexed_ && reach_.rows == 1 && reach_.layers == 0) {  // A scan: with no branch.
    std::size_t done = 0;
    for (const std::int64_t offset : {-grid_.row_stride_, std::int64_t{0}, grid_.row_stride_}) {
      const std::size_t from = std::max(done, grid_.index_.startOf(first + offset));
      done = grid_.index_.startOf(last + offset + 1);
      runs_[run_count_++] = {from, done};
    }
    return;
  }
  if ((2 * reach_.rows + 1) * (2 * reach_.layers + 1) > static_cast<std::int64_t>(runs_.size())) {
    const std::int64_t offset =
        reach_.layers * grid_.layer_stride_ + reach_.rows * grid_.row_stride_;
    addRun(first - offset, last + offset, hints_[0]);
    return;
  }
  for (std::int64_t layer = -reach_.layers; layer <= reach_.layers; ++layer) {
    for (std::int64_t row = -reach_.rows; row <= reach_.rows; ++row) {
      const std::int64_t offset = layer * grid_.layer_stride_ + row * grid_.row_stride_;
      addRun(first + offset, last + offset,
             hints_[static_cast<std::size_t>(layer * 7 + row) % hints_.size()]);
    }
  }
}

}  // namespace pcl_rms::detail
