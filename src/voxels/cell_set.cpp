#include "voxels/cell_set.h"

#include <algorithm>
#include <utility>

namespace pcl_rms::detail {
namespace {

constexpr std::size_t kNoWords = ~std::size_t{0};
constexpr std::size_t kBrickWords = 8;
/// Spreads steps of one brick along x, y and z, in a key's bits 3, 35 and 23, evenly over a table.
constexpr std::uint64_t kBrickHash = 0x1F7683A242553A33;

/// Sets the cell's bit among those of its brick, and says whether it was clear.
bool setCell(std::uint64_t* brick, std::uint64_t key) {
  std::uint64_t& word = brick[key >> 32 & 7];
  const std::uint64_t before = word;
  word |= std::uint64_t{1} << ((key & 7) | (key >> (kCellBits - 3) & 0x38));
  return word != before;
}

}  // namespace

void CellSet::allocate(int slot_bits) {
  table_.assign(std::size_t{1} << slot_bits, Slot{0, 0});
  shift_ = 64 - slot_bits;
  most_bits_ = std::max(most_bits_, slot_bits);
  bricks_ = 0;
}

void CellSet::reset(const Lattice& lattice, std::size_t points) {
  // As large as earlier clouds needed, so that it need not grow, unless this one cannot fill that.
  constexpr int kUsualBits = 12;
  int bits = 4;
  while (bits < std::max(most_bits_, kUsualBits) && (std::size_t{1} << bits) < 4 * points) {
    ++bits;
  }
  allocate(bits);
  words_.clear();
  lattice_ = lattice;
  far_cells_.clear();
  waiting_keys_.clear();
  waiting_positions_.clear();
}

CellSet::Slot& CellSet::findOrAdd(std::uint64_t brick) {
  const auto home = static_cast<std::size_t>(brick * kBrickHash >> shift_);
  std::size_t slot = home;
  while (table_[slot].brick != 0 && table_[slot].brick != brick) {
    slot = (slot + 1) & (table_.size() - 1);
  }
  if (table_[slot].brick == 0) {
    // A small table is kept sparse for speed, a large one fuller for memory.
    if (bricks_ >= table_.size() / (table_.size() <= 1U << 15 ? 4 : 2)) {
      const Buffer<Slot> old = std::exchange(table_, {});
      allocate(64 - shift_ + 1);
      for (const Slot& taken : old) {
        if (taken.brick != 0) {
          findOrAdd(taken.brick) = taken;
        }
      }
      return findOrAdd(brick);
    }
    ++bricks_;
    table_[slot] = {brick, kNoWords};
  }
  // The brick takes its home slot, where the next point will look for it first. The one that lay
  // there stays within reach, since no free slot lies between the two.
  std::swap(table_[slot], table_[home]);
  return table_[home];
}

bool CellSet::insert(std::uint64_t key) {
  Slot& slot = findOrAdd(key & ~kWithinBrick);
  if (slot.first_word == kNoWords) {
    slot.first_word = words_.size();
    words_.resize(slot.first_word + kBrickWords);
    std::fill_n(&words_[slot.first_word], kBrickWords, 0);
  }
  return setCell(&words_[slot.first_word], key);
}

std::size_t CellSet::insert(const Chunk& chunk, ChunkPlaces& firsts) {
  ChunkPlaces places;
  const std::size_t count = activeKernels().find_cells(chunk, lattice_, keys_, places);
  return insertAt(chunk, places, count, firsts);
}

std::size_t CellSet::insertHalf(const Chunk& chunk, std::size_t position, std::uint64_t anchor,
                                ChunkPlaces& firsts) {
  ChunkEnds ends;
  activeKernels().find_ends(chunk, lattice_, anchor, keys_, ends);
  const std::size_t had = waiting_keys_.size();
  waiting_keys_.resize(had + ends.last_count);
  waiting_positions_.resize(had + ends.last_count);
  std::uint64_t* keys = waiting_keys_.data() + had;
  int* positions = waiting_positions_.data() + had;
  for (std::size_t i = 0, end = ends.last_count; i < end; ++i) {
    keys[i] = keys_.get(ends.lasts[i]);
    positions[i] = static_cast<int>(position + ends.lasts[i]);
  }
  return insertAt(chunk, ends.firsts, ends.first_count, firsts);
}

void CellSet::insertLasts(Buffer<int>& positions) {
  positions.resize(waiting_keys_.size() + 1);
  int* last = positions.data();
  for (std::size_t i = waiting_keys_.size(); i-- > 0;) {
    const std::uint64_t key = waiting_keys_[i];
    const std::uint64_t brick = key & ~kWithinBrick;
    const Slot& slot = table_[brick * kBrickHash >> shift_];
    *last = waiting_positions_[i];
    last += static_cast<int>(slot.brick == brick ? setCell(&words_[slot.first_word], key)
                                                 : insert(key));
  }
  positions.resize(last - positions.data());
}

std::size_t CellSet::insertAt(const Chunk& chunk, const ChunkPlaces& places, std::size_t count,
                              ChunkPlaces& firsts) {
  // The next chunk comes in meanwhile, a few cache lines a point: more at once would stall.
  const std::size_t bytes = chunk.next != nullptr ? chunk.count * chunk.step : 0;
  const std::size_t lines_a_point = bytes / 64 / (count + 1) + 1;
  const std::uint8_t* ahead = chunk.next;
  const std::uint8_t* const end = chunk.next + bytes;

  const Slot* table = table_.data();
  std::uint64_t* words = words_.data();
  int shift = shift_;
  std::uint16_t* first = firsts.data();
  for (const std::uint16_t* place = places.data(); place != places.data() + count; ++place) {
    if (ahead < end) {
      for (std::size_t line = 0; line < lines_a_point; ++line, ahead += 64) {
        __builtin_prefetch(ahead);
      }
    }
    const std::uint64_t key = keys_.get(*place);
    const std::uint64_t brick = key & ~kWithinBrick;
    const Slot& slot = table[brick * kBrickHash >> shift];
    *first = *place;
    if (__builtin_expect(static_cast<long>(slot.brick == brick), 1) != 0) {
      first += static_cast<int>(setCell(words + slot.first_word, key));
    } else {
      first += static_cast<int>(key >> 32 != kFarCell
                                    ? insert(key)
                                    : lattice_.isCandidate(chunk[*place]) &&
                                          far_cells_.insert(lattice_.cell(chunk[*place])));
      table = table_.data();
      words = words_.data();
      shift = shift_;
    }
  }
  return first - firsts.data();
}

}  // namespace pcl_rms::detail
