// Building a k-d tree: each cell is cut across its longest side, at an exact count.

/// The keys below `threshold` go to the low side, and so many of those that equal it.
struct Cut {
  float threshold;
  std::size_t ties;
};

/// With these flipped, floats of either sign order as integers, and back.
PCL_RMS_INLINE std::int32_t flipped(std::int32_t bits) {
  return bits < 0 ? bits ^ 0x7FFFFFFF : bits;
}

PCL_RMS_INLINE float middleOfBits(float low, float high) {
  return bitCast<float>(
      flipped(flipped(bitCast<std::int32_t>(low)) / 2 + flipped(bitCast<std::int32_t>(high)) / 2));
}

/// Narrows the range that holds the key of this rank, by counting the keys below a guess.
PCL_RMS_INLINE Cut cutAtRank(const float* keys, std::size_t size, std::size_t rank, float low,
                             float high) {
  std::size_t before = 0;
  std::size_t through = size;
  for (std::size_t round = 0; low < high; ++round) {
    const float share = static_cast<float>(rank - before) / static_cast<float>(through - before);
    // Where the keys are far from even, the middle of their bits still ends the search soon.
    float guess = low + share * (high - low);
    if (round % 3 == 2) {
      guess = round < 16 ? low / 2 + high / 2 : middleOfBits(low, high);
    }
    guess = guess > low && guess < high ? guess : high;
    I counts{};
    F last = all(low);
    F next = all(high);
    for (std::size_t i = 0; i < size; i += kLanes) {
      const F key = load<F>(keys + i);
      const I is_below = key < guess;
      counts -= is_below;
      last = larger(is_below != 0 ? key : all(low), last);
      next = smaller(is_below != 0 ? all(high) : key, next);
    }
    const auto below = static_cast<std::size_t>(sumOf(counts));
    if (below == rank) {
      return {guess, 0};
    }
    const float greatest = -leastOf(-last);
    const float least = leastOf(next);
    low = below < rank ? least : low;
    before = below < rank ? below : before;
    high = below < rank ? high : greatest;
    through = below < rank ? through : below;
  }
  return {low, rank - before};
}

/// Those that agree in all but their last six bits keep their order.
template <std::size_t Size>
PCL_RMS_INLINE void findRanks(const float* values, float* ranks) {
  I keys[Size / kLanes];
  I counts[Size / kLanes] = {};
  std::int32_t listed[Size];
#pragma GCC unroll 16
  for (std::size_t v = 0; v < Size / kLanes; ++v) {
    const I bits = load<I>(values + v * kLanes);
    keys[v] = ((bits ^ I(U(bits >> 31) >> 1)) & ~63) |
              (load<I>(kLaneNumbers) + static_cast<int>(v * kLanes));
    store(listed + v * kLanes, keys[v]);
  }
  for (const std::int32_t key : listed) {
#pragma GCC unroll 16
    for (std::size_t v = 0; v < Size / kLanes; ++v) {
      counts[v] -= keys[v] > key;
    }
  }
#pragma GCC unroll 16
  for (std::size_t v = 0; v < Size / kLanes; ++v) {
    store(ranks + v * kLanes, __builtin_convertvector(counts[v], F));
  }
}

inline void cutCell(const TreeCell& cell, std::size_t low_count) {
  const std::size_t size = cell.size;
  const std::size_t step = cell.column_step;
  const float* const from = cell.columns + cell.first;
  F lows[3] = {all(kInfinity), all(kInfinity), all(kInfinity)};
  F highs[3] = {all(-kInfinity), all(-kInfinity), all(-kInfinity)};
  for (std::size_t i = 0; i < size; i += kLanes) {
#pragma GCC unroll 3
    for (std::size_t axis = 0; axis < 3; ++axis) {
      const F value = load<F>(from + axis * step + i);
      lows[axis] = smaller(value, lows[axis]);
      highs[axis] = larger(value + 0 * value, highs[axis]);  // Which passes over the padding.
    }
  }
  const float low[] = {leastOf(lows[0]), leastOf(lows[1]), leastOf(lows[2])};
  const float high[] = {-leastOf(-highs[0]), -leastOf(-highs[1]), -leastOf(-highs[2])};
  const auto longer = static_cast<std::size_t>(high[1] - low[1] > high[0] - low[0]);
  const std::size_t axis = high[2] - low[2] > high[longer] - low[longer] ? 2 : longer;

  const float* keys = from + axis * step;
  float ranks[64];
  Cut cut{static_cast<float>(low_count), 0};
  const bool is_padded = cell.first + size > cell.padding;
  if (is_padded || (size != 16 && size != 32 && size != 64)) {
    cut = cutAtRank(keys, size, low_count, low[axis], is_padded ? kInfinity : high[axis]);
  } else {
    size == 16   ? findRanks<16>(keys, ranks)
    : size == 32 ? findRanks<32>(keys, ranks)
                 : findRanks<64>(keys, ranks);
    keys = ranks;
  }

  // A vector is written to both ends of the gap that is left, and each end keeps its own points.
  float* front = cell.spare + cell.first;
  float* back = front + size - kLanes;
  for (std::size_t i = 0; i < size; i += kLanes) {
    const F key = load<F>(keys + i);
    unsigned lanes = laneBits(key < cut.threshold);
    if (cut.ties > 0) {
      for (unsigned ties = laneBits(key == cut.threshold); ties != 0 && cut.ties > 0; --cut.ties) {
        lanes |= ties & -ties;
        ties &= ties - 1;
      }
    }
    I moved[4];
#pragma GCC unroll 4
    for (std::size_t column = 0; column < 4; ++column) {
      moved[column] = chosenFirst(load<I>(from + column * step + i), lanes);
    }
#pragma GCC unroll 4
    for (std::size_t column = 0; column < 4; ++column) {
      store(front + column * step, moved[column]);
      store(back + column * step, moved[column]);
    }
    front += countOf(lanes);
    back -= i + kLanes < size ? kLanes - countOf(lanes) : 0;
  }
}

inline void sortCell(const TreeCell& cell, const float* result) {
  const std::size_t half = cell.half();
  cutCell(cell, half);
  if (cell.size > kMaxLanes) {
    sortCell(cell.part(0, half), result);
    sortCell(cell.part(half, cell.size), result);
  } else if (cell.spare != result) {
    for (std::size_t i = cell.first; i < cell.first + 4 * cell.column_step; i += cell.column_step) {
      std::memcpy(cell.columns + i, cell.spare + i, sizeof(PerPoint<float>));
    }
  }
}
