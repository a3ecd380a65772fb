// The searches of one point at a time.

struct NearestSearch : OnePoint {
  PCL_RMS_INLINE NearestSearch(const TreeView& view, const float* p, float reach)
      : OnePoint(view, p, reach) {
    descend(view, view.top, 0, *this);
  }

  PCL_RMS_INLINE void visit(std::size_t number) {
    F squares[kVectors];
    F least = all(kInfinity);
#pragma GCC unroll 4
    for (std::size_t v = 0; v < kVectors; ++v) {
      squares[v] = squaresTo(tree->buckets[number], v * kLanes);
      least = nearer(squares[v], least);
    }
    const std::int32_t bits = leastLane(I(least));
    unsigned lanes = 0;
#pragma GCC unroll 4
    for (std::size_t v = 0; v < kVectors; ++v) {
      lanes |= zeroBits(U(I(squares[v]) ^ bits)) << v * kLanes;
    }
    const bool is_nearer = bitCast<float>(bits) < query.squared_reach;
    found = is_nearer ? kMaxLanes * number + __builtin_ctz(lanes) : found;
    query.squared_reach = is_nearer ? bitCast<float>(bits) : query.squared_reach;
  }

  std::size_t found = 0;
};

inline std::size_t findNearest(const TreeView& tree, const float* p, float& squared_distance) {
  const NearestSearch search(tree, p, kInfinity);
  squared_distance = search.query.squared_reach;
  return search.found;
}

/// Sorts up to `Size` of them by counting those that are nearer, which no mispredicted branch holds
/// up. It does nothing, and says so, if two are equally near.
template <std::size_t Size>
PCL_RMS_INLINE bool sortByRanks(float* squares, int* indices, std::size_t count) {
  I keys[Size / kLanes];
  I ranks[Size / kLanes] = {};
  int given[Size];
#pragma GCC unroll 16
  for (std::size_t v = 0; v < Size / kLanes; ++v) {
    const I holds = load<I>(kLaneNumbers) < static_cast<int>(count - v * kLanes);
    keys[v] = load<I>(squares + v * kLanes) & holds;
    store(given + v * kLanes, load<I>(indices + v * kLanes));
  }
  for (std::size_t i = 0; i < count; ++i) {
    const I key = I(all(squares[i]));
#pragma GCC unroll 16
    for (std::size_t v = 0; v < Size / kLanes; ++v) {
      ranks[v] -= keys[v] > key;
    }
  }
  int places[Size];
  float values[Size];
  std::memcpy(places, ranks, sizeof places);
  std::memcpy(values, keys, sizeof values);
  std::size_t sum = 0;
  for (const int place : places) {
    sum += place;
  }
  if (2 * sum != count * (count - 1)) {
    return false;
  }
  for (std::size_t i = 0; i < count; ++i) {
    squares[places[i]] = values[i];
    indices[places[i]] = given[i];
  }
  return true;
}

/// Keeps at most the nearest `most`, in order.
inline void keepNearest(Found& found, std::size_t most) {
  float* squares = found.squares;
  int* indices = found.indices;
  const std::size_t count = found.count;
  const bool is_sorted =
      count <= 16   ? sortByRanks<16>(squares, indices, count)
      : count <= 32 ? sortByRanks<32>(squares, indices, count)
      : count <= 48 ? sortByRanks<48>(squares, indices, count)
                    : count <= Found::kFew && sortByRanks<Found::kFew>(squares, indices, count);
  if (!is_sorted) {
    found.sort(most);
  }
  found.count = count < most ? count : most;
}

/// A little more than the k-th least of a bucket's squared distances.
PCL_RMS_INLINE float justBeyond(const F* squares, std::size_t k) {
  I keys[kVectors];
  I ranks[kVectors] = {};
  std::int32_t listed[kMaxLanes];
#pragma GCC unroll 4
  for (std::size_t v = 0; v < kVectors; ++v) {
    keys[v] = (I(squares[v]) & ~15) | load<I>(kLaneNumbers + v * kLanes);
    store(listed + v * kLanes, keys[v]);
  }
#pragma GCC unroll 16
  for (const std::int32_t key : listed) {
#pragma GCC unroll 4
    for (std::size_t v = 0; v < kVectors; ++v) {
      ranks[v] -= keys[v] > key;
    }
  }
  unsigned lanes = 0;
#pragma GCC unroll 4
  for (std::size_t v = 0; v < kVectors; ++v) {
    lanes |= laneBits(ranks[v] == static_cast<int>(k - 1)) << v * kLanes;
  }
  return bitCast<float>((listed[__builtin_ctz(lanes)] | 15) + 1);
}

/// Collects the points within its reach. Once it has many more than are wanted, the reach shrinks.
struct NearestFewSearch : OnePoint {
  PCL_RMS_INLINE NearestFewSearch(const TreeView& view, const float* p, float squared_reach,
                                  std::size_t most, Found& buffers)
      : OnePoint(view, p, squared_reach),
        wanted(most),
        crowded(std::max(most, kMaxLanes + 1)),
        found(buffers) {
    descend(view, view.top, 0, *this);
  }

  PCL_RMS_INLINE void visit(std::size_t number) {
    const Bucket& bucket = tree->buckets[number];
    const std::size_t size = pointsIn(*tree, number);
    F squares[kVectors];
#pragma GCC unroll 4
    for (std::size_t v = 0; v < kVectors; ++v) {
      squares[v] = squaresTo(bucket, v * kLanes);
    }
    found.makeRoom();
    std::size_t count = found.count;
    if (count == 0 && wanted <= size && size == kMaxLanes) {  // It bounds the reach with no sort.
      query.squared_reach = std::min(query.squared_reach, justBeyond(squares, wanted));
    }
    unsigned held = (1U << size) - 1;
#pragma GCC unroll 4
    for (std::size_t v = 0; v < kVectors; ++v, held >>= kLanes) {
      const unsigned near = laneBits(squares[v] < query.squared_reach) & held;
      store(&found.squares[count], chosenFirst(I(squares[v]), near));
      store(&found.indices[count], chosenFirst(load<I>(&bucket.index[v * kLanes]), near));
      count += countOf(near);
    }
    found.count = count;
    if (count >= crowded) {
      keepNearest(found, wanted);
      in_order = wanted;
      query.squared_reach = found.squares[wanted - 1];
      crowded = wanted + wanted / 2 + 4;
    }
  }

  std::size_t wanted, crowded;
  std::size_t in_order = 1;  ///< How many of the first are.
  Found& found;
};

inline void findNearestFew(const TreeView& tree, const float* p, float squared_reach,
                           std::size_t most, bool sorted, Found& found) {
  const NearestFewSearch search(tree, p, squared_reach, most, found);
  if (found.count > search.in_order && (found.count >= most || sorted)) {
    keepNearest(found, most);
  }
}
