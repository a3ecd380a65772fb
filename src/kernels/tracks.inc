// The nearest point to each of some that move. A search also finds how far the second nearest is.
// Until a point has moved by about half the difference, no search is needed.

/// Ends with the second nearest point's distance as its reach.
struct TwoNearestOfLanes : Lanes {
  PCL_RMS_INLINE TwoNearestOfLanes(const TreeView& view, const Xyz& given, F reach)
      : Lanes(view, given, reach) {
    descend(tree, tree.top, 0, *this);
  }

  PCL_RMS_INLINE void visit(std::size_t number) {
    F first = least;
    F second = squared_reach;
    I lane = I{} - 1;
    const std::size_t size = pointsIn(tree, number);
#pragma GCC unroll 16
    for (std::size_t i = 0; i < kMaxLanes; ++i) {
      if (i < size) {
        const Xyz d = offsetTo(tree.buckets[number], i, points);
        const F square = dot(d, d);
        lane = I(square) < I(first) ? I{} + kLaneNumbers[i] : lane;
        second = nearer(second, further(square, first));
        first = nearer(square, first);
      }
    }
    found = lane >= 0 ? lane + static_cast<int>(kMaxLanes * number) : found;
    least = first;
    setReach(second);
  }

  F least = squared_reach;
  I found = I{} - 1;  ///< A position in the tree.
};

struct TwoNearestOfOne : OnePoint {
  PCL_RMS_INLINE TwoNearestOfOne(const TreeView& view, const float* p, float reach)
      : OnePoint(view, p, reach) {
    descend(tree, tree.top, 0, *this);
  }

  PCL_RMS_INLINE void visit(std::size_t number) {
    const int size = static_cast<int>(pointsIn(tree, number));
    I squares[kVectors];
    F first = all(kInfinity);
    F second = first;
#pragma GCC unroll 4
    for (std::size_t v = 0; v < kVectors; ++v) {
      const F square = load<I>(kLaneNumbers + v * kLanes) < size
                           ? squaresTo(tree.buckets[number], v * kLanes)
                           : all(kInfinity);
      squares[v] = I(square);
      second = nearer(second, further(square, first));
      first = nearer(square, first);
    }
    const std::int32_t bits = leastLane(I(first));
    unsigned lanes = 0;
#pragma GCC unroll 4
    for (std::size_t v = 0; v < kVectors; ++v) {
      lanes |= laneBits(squares[v] == bits) << v * kLanes;
    }
    const std::int32_t next =
        (lanes & (lanes - 1)) != 0 ? bits : leastLane(I(first) == bits ? I(second) : I(first));
    const auto reach = bitCast<std::int32_t>(query.squared_reach);
    const std::int32_t other = bits < least ? (next < least ? next : least) : bits;
    query.squared_reach = bitCast<float>(other < reach ? other : reach);
    found = bits < least ? static_cast<int>(kMaxLanes * number) + __builtin_ctz(lanes) : found;
    least = bits < least ? bits : least;
  }

  std::int32_t least = bitCast<std::int32_t>(query.squared_reach);
  int found = -1;
};

/// Searches anew for the lanes that have a reach.
PCL_RMS_INLINE void searchTracks(const Tracking& tracking, const Xyz& points, F squared_reach,
                                 std::size_t first, Tracks& tracks) {
  const TreeView& tree = tracking.tree;
  unsigned lanes = laneBits(squared_reach > 0);
  I found{};
  if (tracking.is_spread || (lanes & (lanes - 1)) == 0) {
    for (unsigned left = lanes; left != 0; left &= left - 1) {
      const int lane = __builtin_ctz(left);
      const float p[] = {points.x[lane], points.y[lane], points.z[lane]};
      const TwoNearestOfOne search(tree, p, squared_reach[lane]);
      found[lane] = search.found;
      squared_reach[lane] = search.query.squared_reach;
    }
  } else {
    const TwoNearestOfLanes search(tree, points, squared_reach);
    found = search.found;
    squared_reach = search.squared_reach;
  }
  const F clearance = root(squared_reach);
  for (; lanes != 0; lanes &= lanes - 1) {
    const int lane = __builtin_ctz(lanes);
    const std::size_t i = first + lane;
    const std::size_t position = found[lane] < 0 ? 0 : found[lane];
    const Bucket& bucket = tree.buckets[position / kMaxLanes];
    tracks.nearest.x[i] = bucket.x[position % kMaxLanes];
    tracks.nearest.y[i] = bucket.y[position % kMaxLanes];
    tracks.nearest.z[i] = bucket.z[position % kMaxLanes];
    tracks.nearest.index[i] = found[lane] < 0 ? -1 : bucket.index[position % kMaxLanes];
    tracks.x[i] = points.x[lane];
    tracks.y[i] = points.y[lane];
    tracks.z[i] = points.z[lane];
    tracks.clearance[i] = clearance[lane];
  }
}

PCL_RMS_INLINE F squaresToNearest(const Xyz& points, const Tracks& tracks, std::size_t first) {
  const F squares = squaredDistance(points, loadLanes(tracks.nearest, first));
  return ((load<I>(&tracks.nearest.index[first]) >= 0) & (squares >= 0)) != 0 ? squares
                                                                              : all(kInfinity);
}

/// Brings the tracks up to date, and gives the squared distances. Only those within the reach are
/// sure to be the least.
PCL_RMS_INLINE F followLanes(const Tracking& tracking, const Xyz& points, std::size_t first,
                             Tracks& tracks) {
  constexpr float kRounding = 1.00001F;
  constexpr float kBeyondReach = 1.5F;  // Squared. It gives a point with no match some clearance.
  const F moved = kRounding * root(squaredDistance(
                                  points, {load<F>(&tracks.x[first]), load<F>(&tracks.y[first]),
                                           load<F>(&tracks.z[first])}));
  const F clearance = load<F>(&tracks.clearance[first]);
  const F room = larger(clearance * (1 / kRounding) - moved, F{});
  const F squares = squaresToNearest(points, tracks, first);
  const I is_open = (0 * points.x + 0 * points.y + 0 * points.z == 0) &
                    (smaller(squares, all(tracking.squared_reach)) >= room * room);
  if (!any(is_open)) {
    return squares;
  }
  // If the last search found two points, both still lie within this.
  const F bound = (clearance + moved) * kRounding;
  const F widest = all(kBeyondReach * tracking.squared_reach);
  const F reach = squares < kInfinity ? smaller(bound * bound + 1e-30F, widest) : widest;
  searchTracks(tracking, points, F(I(reach) & is_open), first, tracks);
  return squaresToNearest(points, tracks, first);
}

inline void followBucket(const Tracking& tracking, const CloudView& cloud, const Bucket& bucket,
                         Tracks& tracks) {
  Point points[kMaxLanes];
#pragma GCC unroll 16
  for (std::size_t i = 0; i < kMaxLanes; ++i) {
    std::memcpy(&points[i], cloud.data + bucket.index[i] * cloud.point_step, sizeof(Point));
  }
  for (std::size_t first = 0; first < kMaxLanes; first += kLanes) {
    store(&tracks.squared_distance[first],
          followLanes(tracking, loadPoints(points + first), first, tracks));
  }
}
