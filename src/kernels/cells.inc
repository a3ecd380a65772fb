// Steps 1 and 2: the keys of a chunk of points, and which of them may be new to their cell.

PCL_RMS_INLINE void storeKeys(const Xyz& p, const Lattice& lattice, bool limits_range,
                              std::uint32_t* low, std::uint32_t* high) {
  const Xyz cell{p.x * lattice.inverse_leaf[0], p.y * lattice.inverse_leaf[1],
                 p.z * lattice.inverse_leaf[2]};
  const U x = U(floorOf(cell.x)) + kBiasXY;
  const U y = U(floorOf(cell.y)) + kBiasXY;
  const U z = U(floorOf(cell.z)) + kBiasZ;
  U upper = (y >> 3 << 13) | z >> 7;

  // A cell is far if its number is cut off, or if its upper half would be zero or a mark.
  upper = upper + 2 > 2 ? upper : U{} + kFarCell;
  upper = ((x | y) >> 22 | z >> 20) == 0 ? upper : U{} + kFarCell;
  const U sum = U(magnitude(p.x) + magnitude(p.y) + magnitude(p.z));
  upper = sum > kExponentBits ? U{} + kNoCandidate : upper;  // NaN
  if (limits_range) {
    const Xyz ray{p.x - lattice.sensor[0], p.y - lattice.sensor[1], p.z - lattice.sensor[2]};
    const F squared = dot(ray, ray);
    upper = squared < lattice.min_squared ? U{} + kNoCandidate : upper;
    upper = squared > lattice.max_squared ? U{} + kNoCandidate : upper;
  }
  store(low, (x & 7) | (y & 7) << 3 | (z & 7) << 6 | (x >> 3 << 9) | z >> 3 << 28);
  store(high, upper);
}

template <Chunk::Layout Layout>
void storeKeys(const Chunk chunk, const Lattice lattice, ChunkKeys& keys) {
  const bool limits_range = lattice.limitsRange();
  for (std::size_t i = 0; i < chunk.count; i += kLanes) {
    storeKeys(loadPoints<Layout>(chunk, i), lattice, limits_range,
              &keys.low[ChunkKeys::kHistory + i], &keys.high[ChunkKeys::kHistory + i]);
  }
}

/// A bit for each lane whose key is that of the point `back` places before.
PCL_RMS_INLINE unsigned repeats(const std::uint32_t* low, const std::uint32_t* high,
                                std::size_t back) {
  return zeroBits((load<U>(low) ^ load<U>(low - back)) | (load<U>(high) ^ load<U>(high - back)));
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
      const std::uint32_t* low = &keys.low[ChunkKeys::kHistory + group + lane];
      const std::uint32_t* high = &keys.high[ChunkKeys::kHistory + group + lane];
      const unsigned skip = zeroBits(load<U>(high) ^ kNoCandidate) | repeats(low, high, 1) |
                            repeats(low, high, 2) | repeats(low, high, 32) |
                            repeats(low, high, ChunkKeys::kHistory);
      fresh |= ((skip ^ kAllLanes) | zeroBits(load<U>(high) ^ kFarCell)) << lane;
    }
    for (const unsigned byte : {fresh & 255, fresh >> 8}) {
      store(&places[count], load<Places>(kSetBits.places[byte]) + first);
      count += kSetBits.counts[byte];
      first += 8;
    }
  }
  return count;
}
