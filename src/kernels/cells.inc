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
void storeKeys(const Chunk chunk, const Lattice lattice, ChunkKeys& keys) {
  const bool limits_range = lattice.limitsRange();
  for (std::size_t i = 0; i < chunk.count; i += kLanes) {
    storeKeys(loadPoints<Layout>(chunk, i), lattice, limits_range,
              &keys.low[ChunkKeys::kHistory + i], &keys.high[ChunkKeys::kHistory + i]);
  }
}

/// Zero in each lane whose key is that of the point `back` places before.
PCL_RMS_INLINE U changeOf(const std::uint32_t* low, const std::uint32_t* high, std::size_t back) {
  return (load<U>(low) ^ load<U>(low - back)) | (load<U>(high) ^ load<U>(high - back));
}

/// A bit for each lane that is a candidate, and not in the same cell as certain earlier points.
PCL_RMS_INLINE unsigned freshLanes(const std::uint32_t* low, const std::uint32_t* high) {
  const U upper = load<U>(high);
  const U changes[] = {changeOf(low, high, 1), changeOf(low, high, 2), changeOf(low, high, 32),
                       changeOf(low, high, ChunkKeys::kHistory)};
  if (kLanes == 16) {  // Its comparisons give bits at once.
    const unsigned skip = zeroBits(upper ^ kNoCandidate) | zeroBits(changes[0]) |
                          zeroBits(changes[1]) | zeroBits(changes[2]) | zeroBits(changes[3]);
    return (skip ^ kAllLanes) | zeroBits(upper ^ kFarCell);
  }
  const I skip = (upper == kNoCandidate) | (changes[0] == 0) | (changes[1] == 0) |
                 (changes[2] == 0) | (changes[3] == 0);
  return zeroBits(U(skip & ~(upper == kFarCell)));
}

inline std::size_t findCells(const Chunk& chunk, const Lattice& lattice, ChunkKeys& keys,
                             ChunkPlaces& places) {
  using Layout = Chunk::Layout;
  (chunk.layout == Layout::Floats        ? storeKeys<Layout::Floats>
   : chunk.layout == Layout::Doubles     ? storeKeys<Layout::Doubles>
   : chunk.layout == Layout::FloatPlanes ? storeKeys<Layout::FloatPlanes>
                                         : storeKeys<Layout::DoublePlanes>)(chunk, lattice, keys);

  // Most points share a cell with the same beam's last point. That is one just before in a scan
  // stored by rows, and in one stored by columns it lies a multiple of the beam count back.
  using Places = std::uint16_t __attribute__((vector_size(16)));
  std::size_t count = 0;
  Places first{};
  for (std::size_t group = 0, end = chunk.count; group < end; group += kMaxLanes) {
    unsigned fresh = 0;
    for (std::size_t lane = 0; lane < kMaxLanes; lane += kLanes) {
      const std::size_t place = ChunkKeys::kHistory + group + lane;
      fresh |= freshLanes(&keys.low[place], &keys.high[place]) << lane;
    }
    for (const unsigned byte : {fresh & 255, fresh >> 8}) {
      store(&places[count], load<Places>(kSetBits.places[byte]) + first);
      count += kSetBits.counts[byte];
      first += 8;
    }
  }
  return count;
}
