// Exact searches of a k-d tree: for one point, or for kLanes that lie close together at once.

using FourInts = std::int32_t __attribute__((vector_size(16)));
constexpr std::size_t kVectors = kMaxLanes / kLanes;  ///< In a bucket or a node.
constexpr float kInfinity = std::numeric_limits<float>::infinity();
constexpr std::int32_t kLaneNumbers[] = {0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15};

PCL_RMS_INLINE std::int32_t leastLane(I values) {
  FourInts quads[kLanes / 4];
  store(quads, values);
  FourInts q = quads[0];
#pragma GCC unroll 4
  for (std::size_t i = 1; i < kLanes / 4; ++i) {
    q = quads[i] < q ? quads[i] : q;
  }
  const FourInts swapped{q[2], q[3], q[0], q[1]};
  q = swapped < q ? swapped : q;
  return q[1] < q[0] ? q[1] : q[0];
}

/// Of values that are not negative, which order as their bits do.
PCL_RMS_INLINE float greatestLane(F values) { return bitCast<float>(-leastLane(-I(values))); }

PCL_RMS_INLINE Xyz loadLanes(const Bucket& bucket, std::size_t first) {
  return {load<F>(&bucket.x[first]), load<F>(&bucket.y[first]), load<F>(&bucket.z[first])};
}

PCL_RMS_INLINE Xyz offsetTo(const Bucket& bucket, std::size_t i, const Xyz& from) {
  return {bucket.x[i] - from.x, bucket.y[i] - from.y, bucket.z[i] - from.z};
}

PCL_RMS_INLINE F gapBetween(F low, F high, F other_low, F other_high) {
  return larger(larger(low - other_high, other_low - high), F{});
}

/// What a search starts from: the box around its points, and how far from it a point may matter.
struct Query {
  float low[3], high[3];
  float squared_reach;
};

/// Calls search.visit(bucket) on the buckets within its reach, the nearest first, unless
/// search.needs(boxes, child) rules one out. A visit may shorten the reach.
template <typename Search>
void descend(const TreeView& tree, std::size_t level, std::size_t node, Search& search) {
  const Boxes& boxes = tree.levels[level][node];
  I keys[kVectors];  // A squared distance, with the child's number for its last four bits.
#pragma GCC unroll 4
  for (std::size_t v = 0; v < kVectors; ++v) {
    F gaps[3];
#pragma GCC unroll 3
    for (std::size_t axis = 0; axis < 3; ++axis) {
      gaps[axis] =
          gapBetween(load<F>(&boxes.low[axis][v * kLanes]), load<F>(&boxes.high[axis][v * kLanes]),
                     all(search.query.low[axis]), all(search.query.high[axis]));
    }
    const Xyz gap{gaps[0], gaps[1], gaps[2]};
    keys[v] = (I(dot(gap, gap)) & ~15) | load<I>(kLaneNumbers + v * kLanes);
  }
  for (;;) {
    I least = keys[0];
#pragma GCC unroll 4
    for (std::size_t v = 1; v < kVectors; ++v) {
      least = keys[v] < least ? keys[v] : least;
    }
    const std::int32_t key = leastLane(least);
    if ((key & ~15) >= bitCast<std::int32_t>(search.query.squared_reach)) {
      return;
    }
#pragma GCC unroll 4
    for (I& other : keys) {
      other |= I(U(other == key) >> 1);
    }
    if (const std::size_t child = key & 15; search.needs(boxes, child)) {
      if (level == 0) {
        search.visit(kMaxLanes * node + child);
      } else {
        descend(tree, level - 1, kMaxLanes * node + child, search);
      }
    }
  }
}

struct OneSearch {
  PCL_RMS_INLINE static bool needs(const Boxes& /*boxes*/, std::size_t /*child*/) { return true; }

  PCL_RMS_INLINE void visit(std::size_t number) {
    F squares[kVectors];
    F least = all(kInfinity);
#pragma GCC unroll 4
    for (std::size_t v = 0; v < kVectors; ++v) {
      const Xyz p = loadLanes(buckets[number], v * kLanes);
      const Xyz d{p.x - query.low[0], p.y - query.low[1], p.z - query.low[2]};
      squares[v] = dot(d, d);
      least = smaller(squares[v], least);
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

  const Bucket* buckets;
  Query query;
  std::size_t found;
};

inline std::size_t findNearest(const TreeView& tree, const float* p, float& squared_distance) {
  OneSearch search{tree.buckets, {{p[0], p[1], p[2]}, {p[0], p[1], p[2]}, kInfinity}, 0};
  descend(tree, tree.top, 0, search);
  squared_distance = search.query.squared_reach;
  return search.found;
}

/// Points that search together, each with a reach of its own. One that is not finite has none.
struct Lanes {
  PCL_RMS_INLINE Lanes(const Xyz& given, float reach) {
    const I finite = 0 * given.x + 0 * given.y + 0 * given.z == 0;
    const F axes[] = {given.x, given.y, given.z};
#pragma GCC unroll 3
    for (std::size_t axis = 0; axis < 3; ++axis) {
      query.low[axis] = leastOf(finite != 0 ? axes[axis] : all(kInfinity));
      query.high[axis] = -leastOf(finite != 0 ? -axes[axis] : all(kInfinity));
    }
    points = {F(I(given.x) & finite), F(I(given.y) & finite), F(I(given.z) & finite)};
    setReach(F(I(all(reach)) & finite));
  }

  PCL_RMS_INLINE static float leastOf(F values) {
    const I bits = I(values);  // With these flipped, floats of either sign order as integers.
    const std::int32_t least = leastLane(bits ^ I(U(bits >> 31) >> 1));
    return bitCast<float>(least < 0 ? least ^ 0x7FFFFFFF : least);
  }

  PCL_RMS_INLINE void setReach(F squared) {
    squared_reach = squared;
    query.squared_reach = greatestLane(squared);
  }

  PCL_RMS_INLINE bool needs(const Boxes& boxes, std::size_t child) const {
    const Xyz gap{
        gapBetween(all(boxes.low[0][child]), all(boxes.high[0][child]), points.x, points.x),
        gapBetween(all(boxes.low[1][child]), all(boxes.high[1][child]), points.y, points.y),
        gapBetween(all(boxes.low[2][child]), all(boxes.high[2][child]), points.z, points.z)};
    return any(dot(gap, gap) < squared_reach);
  }

  Xyz points;
  F squared_reach;
  Query query;
};

struct NearestSearch : Lanes {
  PCL_RMS_INLINE NearestSearch(const TreeView& tree, const Xyz& given, float reach, bool is_spread)
      : Lanes(given, reach), buckets(tree.buckets) {
    if (!is_spread) {
      descend(tree, tree.top, 0, *this);
      return;
    }
    for (std::size_t lane = 0; lane < kLanes; ++lane) {
      const float x = points.x[lane];
      const float y = points.y[lane];
      const float z = points.z[lane];
      OneSearch one{buckets, {{x, y, z}, {x, y, z}, squared_reach[lane]}, 0};
      descend(tree, tree.top, 0, one);
      if (one.query.squared_reach < squared_reach[lane]) {
        found[lane] = buckets[one.found / kMaxLanes].index[one.found % kMaxLanes];
        squared_reach[lane] = one.query.squared_reach;
      }
    }
  }

  PCL_RMS_INLINE void visit(std::size_t number) {
    const Bucket& bucket = buckets[number];
    F least = squared_reach;
    I index = found;
#pragma GCC unroll 16
    for (std::size_t i = 0; i < kMaxLanes; ++i) {
      const Xyz d = offsetTo(bucket, i, points);
      const F square = dot(d, d);
      index = square < least ? I{} + bucket.index[i] : index;
      least = smaller(square, least);
    }
    found = index;
    setReach(least);
  }

  const Bucket* buckets;
  I found = I{} - 1;
};

inline void matchBucket(const TreeView& tree, const Bucket& points, float squared_reach,
                        bool is_spread, BucketMatches& matches) {
  for (std::size_t first = 0; first < kMaxLanes; first += kLanes) {
    const NearestSearch search(tree, loadLanes(points, first), squared_reach, is_spread);
    store(&matches.index[first], search.found);
    store(&matches.squared_distance[first], search.squared_reach);
  }
}

PCL_RMS_INLINE std::size_t pointsIn(const TreeView& tree, std::size_t bucket) {
  const std::size_t left = tree.size - kMaxLanes * bucket;
  return left < kMaxLanes ? left : kMaxLanes;
}

/// Ends with the distance of each lane's k-th neighbour as its reach.
struct NeighbourSearch : Lanes {
  PCL_RMS_INLINE NeighbourSearch(const TreeView& view, const Xyz& given, std::size_t count,
                                 NeighbourScratch& buffers)
      : Lanes(given, kInfinity), tree(view), k(count), scratch(buffers) {
    for (std::size_t i = 0; i < k; ++i) {
      store(&scratch.distances[i * kLanes], all(kInfinity));
    }
    descend(tree, tree.top, 0, *this);
  }

  PCL_RMS_INLINE void visit(std::size_t number) {
    scratch.buckets[visited++] = number;
    F squares[kMaxLanes + 4];
    std::size_t count = 0;
    for (std::size_t i = 0, size = pointsIn(tree, number); i < size; ++i) {
      const Xyz d = offsetTo(tree.buckets[number], i, points);
      squares[count] = dot(d, d);
      count += static_cast<std::size_t>(any(squares[count] < squared_reach));
    }
    squares[count] = squares[count + 1] = squares[count + 2] = all(kInfinity);
    float* const sorted = scratch.distances.data();
    float* const end = sorted + k * kLanes;
    for (const F* next = squares; next < squares + count; next += 4) {  // Four insertion sorts.
      F carried[] = {next[0], next[1], next[2], next[3]};
      for (float* slot = sorted; slot != end; slot += kLanes) {
        F kept = load<F>(slot);
#pragma GCC unroll 4
        for (F& value : carried) {
          const F greater = larger(kept, value);
          kept = smaller(kept, value);
          value = greater;
        }
        store(slot, kept);
      }
    }
    setReach(load<F>(end - kLanes));
  }

  const TreeView& tree;
  std::size_t k;
  NeighbourScratch& scratch;
  std::size_t visited = 0;
};

PCL_RMS_INLINE Symmetric scaled(const Symmetric& m, F factor) {
  return {m.xx * factor, m.xy * factor, m.xz * factor, m.yy * factor, m.yz * factor, m.zz * factor};
}

/// The least axis of any covariance, where leastAxis serves only those near a plane. A point or a
/// line gets one of the directions across it.
PCL_RMS_INLINE Xyz normalOf(const Symmetric& covariance) {
  constexpr int kSquarings = 5;  // With leastAxis's three, the ratio of the axes to the power 96.
  Symmetric c = scaled(covariance, 1 / larger(traceOf(covariance), all(1e-30F)));
  c.xx += 3e-6F;  // A few roundings, and unequal so that there is a least axis.
  c.yy += 2e-6F;
  c.zz += 1e-6F;
  Symmetric a = adjugateOf(c);
  for (int squaring = 0; squaring <= kSquarings; ++squaring) {
    a = scaled(a, 1 / traceOf(a));
    if (squaring < kSquarings) {
      const Xyz rows[] = {{a.xx, a.xy, a.xz}, {a.xy, a.yy, a.yz}, {a.xz, a.yz, a.zz}};
      a = {dot(rows[0], rows[0]), dot(rows[0], rows[1]), dot(rows[0], rows[2]),
           dot(rows[1], rows[1]), dot(rows[1], rows[2]), dot(rows[2], rows[2])};
    }
  }
  return leastAxis(a);
}

inline void fitNormals(const TreeView& tree, const Bucket& points, std::size_t k,
                       NeighbourScratch& scratch, BucketNormals& normals) {
  for (std::size_t first = 0; first < kMaxLanes; first += kLanes) {
    const NeighbourSearch search(tree, loadLanes(points, first), k, scratch);
    I count{};
    F sums[9] = {};
    for (std::size_t visit = 0; visit < search.visited; ++visit) {
      const Bucket& bucket = tree.buckets[scratch.buckets[visit]];
      for (std::size_t i = 0, end = pointsIn(tree, scratch.buckets[visit]); i < end; ++i) {
        const Xyz d = offsetTo(bucket, i, search.points);
        addMoments(d, dot(d, d) <= search.squared_reach, count, sums);
      }
    }
    const F share = 1 / __builtin_convertvector(count, F);
    for (F& sum : sums) {
      sum *= share;
    }
    const Xyz normal = normalOf(covarianceOf(sums));
    store(&normals.x[first], normal.x);
    store(&normals.y[first], normal.y);
    store(&normals.z[first], normal.z);
  }
}
