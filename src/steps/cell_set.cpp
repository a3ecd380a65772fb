#include "steps/cell_set.h"

#include <algorithm>
#include <utility>

namespace pcl_rms::detail {
namespace {

constexpr std::uint64_t kWithinBrick = 3 | 3ULL << kShiftZ | 3ULL << kShiftY;

/// Sets the cell's bit among those of its brick, and says whether it was clear.
bool setCell(std::uint64_t& cells, std::uint64_t key) {
  // The product gathers the key's three pairs of low bits at the top.
  constexpr std::uint64_t kGather = 1ULL << 58 | 1ULL << (60 - kShiftZ) | 1ULL << (62 - kShiftY);
  const std::uint64_t before = cells;
  cells |= 1ULL << ((key & kWithinBrick) * kGather >> 58);
  return cells != before;
}

}  // namespace

void CellSet::allocate(int slot_bits) {
  table_.assign(std::size_t{1} << slot_bits, Brick{0, 0});
  shift_ = 64 - slot_bits;
  most_bits_ = std::max(most_bits_, slot_bits);
  bricks_ = 0;
}

void CellSet::reset(const Lattice& lattice, std::size_t points) {
  // As large as earlier clouds needed, so that it need not grow, unless this one cannot fill that.
  constexpr int kUsualBits = 13;
  int bits = 4;
  while (bits < std::max(most_bits_, kUsualBits) && (std::size_t{1} << bits) < 4 * points) {
    ++bits;
  }
  allocate(bits);
  lattice_ = lattice;
  far_cells_.clear();
}

CellSet::Brick& CellSet::findOrAdd(std::uint64_t brick_key) {
  auto slot = static_cast<std::size_t>(brick_key * kGoldenRatio >> shift_);
  for (; table_[slot].key != 0; slot = (slot + 1) & (table_.size() - 1)) {
    if (table_[slot].key == brick_key) {
      return table_[slot];
    }
  }
  // A small table is kept sparse for speed, a large one fuller for memory.
  if (bricks_ >= table_.size() / (table_.size() <= 1U << 15 ? 4 : 2)) {
    const Buffer<Brick> old = std::exchange(table_, {});
    allocate(64 - shift_ + 1);
    for (const Brick& brick : old) {
      if (brick.key != 0) {
        findOrAdd(brick.key).cells = brick.cells;
      }
    }
    return findOrAdd(brick_key);
  }
  ++bricks_;
  table_[slot].key = brick_key;
  return table_[slot];
}

bool CellSet::insert(std::uint64_t key, const Point& point) {
  if (key >> 32 == kFarCell) {
    return far_cells_.insert(lattice_.cell(point));
  }
  return setCell(findOrAdd(key & ~kWithinBrick).cells, key);
}

bool CellSet::insert(const Point& point) {
  const std::uint64_t key = lattice_.key(point);
  return key >> 32 != kNoCandidate && insert(key, point);
}

ChunkMask CellSet::insert(const Point* points, std::size_t count, const void* next,
                          std::size_t next_step) {
  ChunkMask marks = activeKernels().find_cells(points, count, lattice_, keys_);
  Brick* table = table_.data();
  int shift = shift_;
  for (std::size_t word = 0; word < marks.size(); ++word) {
    for (std::size_t line = 0; line < next_step; ++line) {
      __builtin_prefetch(static_cast<const char*>(next) + 64 * (word * next_step + line), 0, 2);
    }
    std::uint64_t firsts = 0;
    for (std::uint64_t fresh = marks[word]; fresh != 0; fresh &= fresh - 1) {
      const int place = __builtin_ctzll(fresh);
      const std::uint64_t key = keys_.get(64 * word + place);
      const std::uint64_t brick_key = key & ~kWithinBrick;
      Brick& brick = table[brick_key * kGoldenRatio >> shift];
      bool is_first = false;
      if (__builtin_expect(static_cast<long>(brick.key == brick_key), 1) != 0) {
        is_first = setCell(brick.cells, key);
      } else {
        is_first = insert(key, points[64 * word + place]);
        table = table_.data();
        shift = shift_;
      }
      firsts |= static_cast<std::uint64_t>(is_first) << place;
    }
    marks[word] = firsts;
  }
  return marks;
}

}  // namespace pcl_rms::detail
