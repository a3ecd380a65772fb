// The numbers, ranks and hashes of many points' cells.

PCL_RMS_INLINE U cellAlong(F values, const Numbering& numbering, std::size_t axis) {
  return U(__builtin_convertvector(
      (__builtin_convertvector(values, D) - numbering.low[axis]) * numbering.scale[axis], I));
}

inline std::uint32_t rankCells(const Buffer<Point>& points, const Numbering numbering,
                               CellBits& bits, std::uint32_t* ranks) {
  const std::size_t size = points.size();
  const auto row = static_cast<std::uint32_t>(numbering.stride[0]);
  const auto layer = static_cast<std::uint32_t>(numbering.stride[1]);
  std::size_t done = 0;
  for (const Point* from = points.data(); done + kLanes <= size; done += kLanes) {
    const Xyz p = loadPoints(from + done);
    const U cell = cellAlong(p.x, numbering, 0) + cellAlong(p.y, numbering, 1) * row;
    store(ranks + done,
          numbering.scale[2] > 0 ? cell + cellAlong(p.z, numbering, 2) * layer : cell);
  }
  for (; done < size; ++done) {
    ranks[done] = static_cast<std::uint32_t>(numbering(points[done]));
  }
  std::uint64_t* words = bits.words.data();
  for (std::size_t i = 0; i < size; ++i) {
    words[ranks[i] / 64] |= std::uint64_t{1} << ranks[i] % 64;
  }
  std::uint32_t occupied = 0;
  for (std::size_t word = 0; word < bits.words.size(); ++word) {
    bits.before[word] = occupied;
    occupied += setBits(words[word]);
  }
  for (std::size_t i = 0; i < size; ++i) {
    ranks[i] = bits.rankOf(ranks[i]);
  }
  return occupied;
}

PCL_RMS_INLINE U cellAbout(F offsets, float scale) {
  constexpr float kHalf = 1 << 15;
  const F shifted = offsets * scale + (kHalf + 0.5F);
  return U(__builtin_convertvector(smaller(larger(shifted, F{}), all(2 * kHalf)), I));
}

inline void hashCells(const Point* points, std::size_t count, const Point middle, float scale,
                      std::uint32_t* hashes) {
  for (std::size_t i = 0; i < count; i += kLanes) {
    const Xyz p = loadPoints(points + i);
    store(hashes + i, cellAbout(p.x - middle.x, scale) * kHashFactors[0] +
                          cellAbout(p.y - middle.y, scale) * kHashFactors[1] +
                          cellAbout(p.z - middle.z, scale) * kHashFactors[2]);
  }
}
