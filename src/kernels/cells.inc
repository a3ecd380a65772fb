// Steps 1 and 2: the keys of a chunk of points, and which of them may be new to their cell.

PCL_RMS_INLINE void storeKeys(const Xyz& p, const Lattice& lattice, bool limits_range,
                              std::uint32_t* low, std::uint32_t* high) {
  const Xyz cell{p.x * lattice.inverse_leaf[0], p.y * lattice.inverse_leaf[1],
                 p.z * lattice.inverse_leaf[2]};
  const U x = U(floorOf(cell.x)) + kCellBias;
  const U y = U(floorOf(cell.y)) + kCellBias;
  const U z = U(floorOf(cell.z)) + kCellBias;
  const I far = I((x | y | z) >> kCellBits) > 0;
  const F sum = p.x + p.y + p.z;
  I dropped = sum != sum;  // NOLINT(misc-redundant-expression): NaN
  if (limits_range) {
    const Xyz ray{p.x - lattice.sensor[0], p.y - lattice.sensor[1], p.z - lattice.sensor[2]};
    const F squared = dot(ray, ray);
    dropped |= (squared < lattice.min_squared) | (squared > lattice.max_squared);
  }
  const U upper = y | z >> (32 - kCellBits) << kCellBits | kInUse;
  store(low, x | z << kCellBits);
  store(high, (upper | U(far | dropped)) + U(dropped));  // A true comparison is all ones, or -1.
}

template <Chunk::Layout Layout>
void storeKeysOf(const Chunk chunk, const Lattice lattice, ChunkKeys& keys) {
  const bool limits_range = lattice.limitsRange();
  for (std::size_t i = 0; i < chunk.count; i += kLanes) {
    storeKeys(loadPoints<Layout>(chunk, i), lattice, limits_range,
              &keys.low[ChunkKeys::kHistory + i], &keys.high[ChunkKeys::kHistory + i]);
  }
}

inline void storeKeys(const Chunk& chunk, const Lattice& lattice, ChunkKeys& keys) {
  using Layout = Chunk::Layout;
  (chunk.layout == Layout::Floats        ? storeKeysOf<Layout::Floats>
   : chunk.layout == Layout::Doubles     ? storeKeysOf<Layout::Doubles>
   : chunk.layout == Layout::FloatPlanes ? storeKeysOf<Layout::FloatPlanes>
                                         : storeKeysOf<Layout::DoublePlanes>)(chunk, lattice, keys);
}

/// Zero in each lane whose key is that of the point `step` places on.
PCL_RMS_INLINE U changeOf(const std::uint32_t* low, const std::uint32_t* high, int step) {
  return (load<U>(low) ^ load<U>(low + step)) | (load<U>(high) ^ load<U>(high + step));
}

/// Most points share a cell with the same beam's next point. That is one just beside them in a scan
/// stored by rows, and in one stored by columns it lies a multiple of the beam count away. A few
/// lanes tell which it is; a wrong answer only costs time.
inline bool isByRows(const ChunkKeys& keys, std::size_t count) {
  int balance = 0;
  for (std::size_t place = ChunkKeys::kHistory; place < count; place += ChunkKeys::kHistory) {
    const std::uint32_t* low = &keys.low[ChunkKeys::kHistory + place];
    const std::uint32_t* high = &keys.high[ChunkKeys::kHistory + place];
    balance += __builtin_popcount(zeroBits(changeOf(low, high, -1))) -
               __builtin_popcount(zeroBits(changeOf(low, high, -32)) |
                                  zeroBits(changeOf(low, high, -int{ChunkKeys::kHistory})));
  }
  return balance > 0;
}

/// A bit for each lane that is a candidate, and not in the same cell as certain points before it,
/// if `way` is -1, or after it.
template <bool ByRows>
PCL_RMS_INLINE unsigned freshLanes(const std::uint32_t* low, const std::uint32_t* high, int way) {
  const U upper = load<U>(high);
  const U changes[] = {changeOf(low, high, way), changeOf(low, high, 2 * way),
                       changeOf(low, high, (ByRows ? 1 : 32) * way),
                       changeOf(low, high, (ByRows ? 1 : int{ChunkKeys::kHistory}) * way)};
  if (kLanes == 16) {  // Its comparisons give bits at once.
    const unsigned skip = zeroBits(upper ^ kNoCandidate) | zeroBits(changes[0]) |
                          zeroBits(changes[1]) | zeroBits(changes[2]) | zeroBits(changes[3]);
    return (skip ^ kAllLanes) | zeroBits(upper ^ kFarCell);
  }
  const I skip = (upper == kNoCandidate) | (changes[0] == 0) | (changes[1] == 0) |
                 (changes[2] == 0) | (changes[3] == 0);
  return zeroBits(U(skip & ~(upper == kFarCell)));
}

/// Appends the places of the set bits, of which the lowest stands for the place `group`.
PCL_RMS_INLINE void listPlaces(unsigned bits, std::size_t group, ChunkPlaces& places,
                               std::size_t& count) {
  using Places = std::uint16_t __attribute__((vector_size(16)));
  Places first = Places{} + static_cast<std::uint16_t>(group);
  for (const unsigned byte : {bits & 255, bits >> 8}) {
    store(&places[count], load<Places>(kSetBits.places[byte]) + first);
    count += kSetBits.counts[byte];
    first += 8;
  }
}

template <bool ByRows>
std::size_t listFirsts(const ChunkKeys& keys, std::size_t end, ChunkPlaces& places) {
  std::size_t count = 0;
  for (std::size_t group = 0; group < end; group += kMaxLanes) {
    unsigned fresh = 0;
    for (std::size_t lane = 0; lane < kMaxLanes; lane += kLanes) {
      const std::size_t place = ChunkKeys::kHistory + group + lane;
      fresh |= freshLanes<ByRows>(&keys.low[place], &keys.high[place], -1) << lane;
    }
    listPlaces(fresh, group, places, count);
  }
  return count;
}

inline std::size_t findCells(const Chunk& chunk, const Lattice& lattice, ChunkKeys& keys,
                             ChunkPlaces& places) {
  storeKeys(chunk, lattice, keys);
  return (isByRows(keys, chunk.count) ? listFirsts<true> : listFirsts<false>)(keys, chunk.count,
                                                                              places);
}

template <bool ByRows>
void listEnds(const ChunkKeys& keys, std::size_t end, std::uint64_t anchor, ChunkEnds& ends) {
  const std::uint32_t anchors_mix = static_cast<std::uint32_t>(anchor) * kLowMix +
                                    (static_cast<std::uint32_t>(anchor >> 32) & kYBits) * kHighMix;
  std::size_t first_count = 0;
  std::size_t last_count = 0;
  for (std::size_t group = 0; group < end; group += kMaxLanes) {
    unsigned firsts = 0;
    unsigned lasts = 0;
    for (std::size_t lane = 0; lane < kMaxLanes; lane += kLanes) {
      const std::uint32_t* low = &keys.low[ChunkKeys::kHistory + group + lane];
      const std::uint32_t* high = &keys.high[ChunkKeys::kHistory + group + lane];
      const U mix = load<U>(low) * kLowMix + (load<U>(high) & kYBits) * kHighMix - anchors_mix;
      const unsigned keeps_first = zeroBits(mix >> 31) | zeroBits(load<U>(high) ^ kFarCell);
      firsts |= (freshLanes<ByRows>(low, high, -1) & keeps_first) << lane;
      lasts |= (freshLanes<ByRows>(low, high, 1) & ~keeps_first) << lane;
    }
    listPlaces(firsts, group, ends.firsts, first_count);
    listPlaces(lasts, group, ends.lasts, last_count);
  }
  ends.first_count = first_count;
  ends.last_count = last_count;
}

inline void findEnds(const Chunk& chunk, const Lattice& lattice, std::uint64_t anchor,
                     ChunkKeys& keys, ChunkEnds& ends) {
  storeKeys(chunk, lattice, keys);
  std::memset(&keys.high[ChunkKeys::kHistory + chunk.count], 0,
              ChunkKeys::kHistory * sizeof keys.high[0]);
  (isByRows(keys, chunk.count) ? listEnds<true> : listEnds<false>)(keys, chunk.count, anchor, ends);
}
