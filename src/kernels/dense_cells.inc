// The two passes of pcl::VoxelGrid over its points, for chunks of packed floats.

inline void widenBounds(const Chunk& given, LaneBounds& bounds) {
  const Chunk chunk = given;
  F low[3];
  F high[3];
  for (std::size_t axis = 0; axis < 3; ++axis) {
    low[axis] = load<F>(&bounds.low[axis]);
    high[axis] = load<F>(&bounds.high[axis]);
  }
  for (std::size_t i = 0; i < chunk.count; i += kLanes) {
    const Xyz p = loadPoints<Chunk::Layout::Floats>(chunk, i);
    const F zero = zeroIfFinite(p);  // NaN loses every comparison.
    const F axes[] = {p.x + zero, p.y + zero, p.z + zero};
#pragma GCC unroll 3
    for (std::size_t axis = 0; axis < 3; ++axis) {
      low[axis] = smaller(axes[axis], low[axis]);
      high[axis] = larger(axes[axis], high[axis]);
    }
  }
  for (std::size_t axis = 0; axis < 3; ++axis) {
    store(&bounds.low[axis], low[axis]);
    store(&bounds.high[axis], high[axis]);
  }
}

inline std::size_t findRuns(const Chunk& given, const DenseCells& box, ChunkCells& cells,
                            ChunkPlaces& starts) {
  const Chunk chunk = given;
  const DenseCells grid = box;
  const std::uint32_t first = grid.low[0] + grid.low[1] * grid.y_step + grid.low[2] * grid.z_step;
  for (std::size_t i = 0; i < chunk.count; i += kLanes) {
    const Xyz p = loadPoints<Chunk::Layout::Floats>(chunk, i);
    const U cell = U(floorOf(p.x * grid.inverse_leaf[0])) - first +
                   U(floorOf(p.y * grid.inverse_leaf[1])) * grid.y_step +
                   U(floorOf(p.z * grid.inverse_leaf[2])) * grid.z_step;
    store(&cells[kMaxLanes + i], cell | U(zeroIfFinite(p) != 0));
  }
  std::size_t count = 0;
  for (std::size_t group = 0; group < chunk.count; group += kMaxLanes) {
    auto fresh = static_cast<unsigned>(group % DenseCells::kLongestRun == 0);
    for (std::size_t lane = 0; lane < kMaxLanes; lane += kLanes) {
      const std::uint32_t* cell = &cells[kMaxLanes + group + lane];
      fresh |= (zeroBits(load<U>(cell) ^ load<U>(cell - 1)) ^ kAllLanes) << lane;
    }
    listPlaces(fresh, group, starts, count);
  }
  return count;
}

inline std::uint32_t squeeze(Buffer<std::uint32_t>& numbers, int shift,
                             std::vector<RankWord>& table) {
  RankWord* const words = table.data();
  for (const std::uint32_t number : numbers) {
    words[number >> shift >> 5].bits |= 1U << (number >> shift & 31);
  }
  std::uint32_t count = 0;
  for (RankWord& word : table) {
    word.before = count;
    count += __builtin_popcount(word.bits);
  }
  for (std::uint32_t& number : numbers) {
    const std::uint32_t high = number >> shift;
    const RankWord word = words[high >> 5];
    const std::uint32_t rank =
        word.before + __builtin_popcount(word.bits & ((1U << (high & 31)) - 1));
    number -= (high - rank) << shift;
  }
  return count;
}
