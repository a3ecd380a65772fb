// The walk through a k-d tree that every search shares. All searches are exact.

using FourInts = std::int32_t __attribute__((vector_size(16)));
constexpr std::size_t kVectors = kMaxLanes / kLanes;  ///< In a bucket or a node.
constexpr std::int32_t kLaneNumbers[] = {0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15};

template <typename Four, typename Vector>
PCL_RMS_INLINE auto leastAmong(Vector values) {
  Four quads[kLanes / 4];
  store(quads, values);
  Four q = quads[0];
#pragma GCC unroll 4
  for (std::size_t i = 1; i < kLanes / 4; ++i) {
    q = quads[i] < q ? quads[i] : q;
  }
  const Four halves{q[2], q[3], q[0], q[1]};
  q = halves < q ? halves : q;
  const Four pairs{q[1], q[0], q[3], q[2]};
  q = pairs < q ? pairs : q;
  return +q[0];
}

PCL_RMS_INLINE std::int32_t leastLane(I values) { return leastAmong<FourInts>(values); }
PCL_RMS_INLINE float leastOf(F values) { return leastAmong<Quad>(values); }

PCL_RMS_INLINE std::int32_t sumOf(I values) {
  std::int32_t sum = 0;
  for (std::size_t lane = 0; lane < kLanes; ++lane) {
    sum += values[lane];
  }
  return sum;
}

// Of values that are not negative, which order as their bits do. Beyond SSE2, that is faster.
PCL_RMS_INLINE F nearer(F a, F b) {
  return kLanes > 4 ? F(I(a) < I(b) ? I(a) : I(b)) : smaller(a, b);
}
PCL_RMS_INLINE F further(F a, F b) {
  return kLanes > 4 ? F(I(a) > I(b) ? I(a) : I(b)) : larger(a, b);
}
PCL_RMS_INLINE float greatestLane(F values) { return bitCast<float>(-leastLane(-I(values))); }

PCL_RMS_INLINE Xyz loadLanes(const Bucket& bucket, std::size_t first) {
  return {load<F>(&bucket.x[first]), load<F>(&bucket.y[first]), load<F>(&bucket.z[first])};
}

PCL_RMS_INLINE Xyz offsetTo(const Bucket& bucket, std::size_t i, const Xyz& from) {
  return {bucket.x[i] - from.x, bucket.y[i] - from.y, bucket.z[i] - from.z};
}

/// It rounds as FLANN's does.
PCL_RMS_INLINE F squaredDistance(const Xyz& a, const Xyz& b) {
  const Xyz d{a.x - b.x, a.y - b.y, a.z - b.z};
  return dot(d, d);
}

PCL_RMS_INLINE std::size_t pointsIn(const TreeView& tree, std::size_t bucket) {
  const std::size_t left = tree.size - kMaxLanes * bucket;
  return left < kMaxLanes ? left : kMaxLanes;
}

PCL_RMS_INLINE F gapBetween(F low, F high, F other_low, F other_high) {
  return larger(larger(low - other_high, other_low - high), F{});
}

/// What a search starts from: the box around its points, and how far from it a point may matter.
struct Query {
  float low[3], high[3];
  float squared_reach;
};

/// For kLanes of a node's children.
PCL_RMS_INLINE F squaresToBoxes(const Boxes& boxes, std::size_t first, const Query& query) {
  F gaps[3];
#pragma GCC unroll 3
  for (std::size_t axis = 0; axis < 3; ++axis) {
    gaps[axis] = gapBetween(load<F>(&boxes.low[axis][first]), load<F>(&boxes.high[axis][first]),
                            all(query.low[axis]), all(query.high[axis]));
  }
  const Xyz gap{gaps[0], gaps[1], gaps[2]};
  return dot(gap, gap);
}

/// A key is a child's squared distance, with its number for the last four bits.
PCL_RMS_INLINE void findKeys(const Boxes& boxes, const Query& query, I* keys) {
#pragma GCC unroll 4
  for (std::size_t v = 0; v < kVectors; ++v) {
    keys[v] =
        (I(squaresToBoxes(boxes, v * kLanes, query)) & ~15) | load<I>(kLaneNumbers + v * kLanes);
  }
}

PCL_RMS_INLINE std::int32_t leastKey(const I* keys) {
  I least = keys[0];
#pragma GCC unroll 4
  for (std::size_t v = 1; v < kVectors; ++v) {
    least = keys[v] < least ? keys[v] : least;
  }
  return leastLane(least);
}

/// Calls search.visit(bucket) on the buckets within its reach, the nearest first, unless
/// search.needs(boxes, child) rules one out. A visit may shorten the reach.
template <typename Search>
void descend(const TreeView& tree, std::size_t level, std::size_t node, Search& search) {
  const Boxes& boxes = tree.levels[level][node];
  I keys[kVectors];
  findKeys(boxes, search.query, keys);
  for (;;) {
    const std::int32_t key = leastKey(keys);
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

/// A finite point that searches alone.
struct OnePoint {
  OnePoint() = default;
  PCL_RMS_INLINE OnePoint(const TreeView& view, const float* p, float squared_reach)
      : tree(&view), query{{p[0], p[1], p[2]}, {p[0], p[1], p[2]}, squared_reach} {}

  PCL_RMS_INLINE static bool needs(const Boxes& /*boxes*/, std::size_t /*child*/) { return true; }

  PCL_RMS_INLINE F squaresTo(const Bucket& bucket, std::size_t first) const {
    return squaredDistance(loadLanes(bucket, first),
                           {all(query.low[0]), all(query.low[1]), all(query.low[2])});
  }

  const TreeView* tree;
  Query query;
};

/// Points that lie close together and search at once, each with a reach of its own. One that is not
/// finite has none.
struct Lanes {
  PCL_RMS_INLINE Lanes(const TreeView& view, const Xyz& given, F reach) : tree(view) {
    const I active = (zeroIfFinite(given) == 0) & (reach > 0);
    const F axes[] = {given.x, given.y, given.z};
#pragma GCC unroll 3
    for (std::size_t axis = 0; axis < 3; ++axis) {
      query.low[axis] = leastOf(active != 0 ? axes[axis] : all(kInfinity));
      query.high[axis] = -leastOf(active != 0 ? -axes[axis] : all(kInfinity));
    }
    points = {F(I(given.x) & active), F(I(given.y) & active), F(I(given.z) & active)};
    setReach(F(I(reach) & active));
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

  /// A bit for each of a bucket's points that some lane reaches.
  PCL_RMS_INLINE unsigned reachedIn(std::size_t number) const {
    unsigned reached = 0;
#pragma GCC unroll 16
    for (std::size_t i = 0; i < kMaxLanes; ++i) {
      const Xyz d = offsetTo(tree.buckets[number], i, points);
      reached |= static_cast<unsigned>(any(dot(d, d) < squared_reach)) << i;
    }
    return reached & ((1U << pointsIn(tree, number)) - 1);
  }

  Xyz points;
  F squared_reach;
  const TreeView& tree;
  Query query;
};
