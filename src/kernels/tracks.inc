// The nearest point to each of some that move. A search also finds how far the second nearest is.
// Until a point has moved by about half the difference, no search is needed.

PCL_RMS_INLINE F squaresToNearest(const Xyz& points, const Tracks& tracks, std::size_t first) {
  const F squares = squaredDistance(points, loadLanes(tracks.nearest, first));
  return ((load<I>(&tracks.nearest.index[first]) >= 0) & (squares >= 0)) != 0 ? squares
                                                                              : all(kInfinity);
}

/// Brings tracks up to date, by the time that finish() returns. Only the squared distances within
/// the reach are sure to be the least.
class Follower {
 public:
  PCL_RMS_INLINE explicit Follower(const Tracking& tracking)
      : tracking_(tracking), waiting_(tracking.tree) {}

  PCL_RMS_INLINE void follow(const Xyz& points, std::size_t first, Tracks& tracks) {
    constexpr float kRounding = 1.00001F;
    constexpr float kBeyondReach = 1.5F;  // Squared. It gives a point with no match some clearance.
    const F moved = kRounding * root(squaredDistance(
                                    points, {load<F>(&tracks.x[first]), load<F>(&tracks.y[first]),
                                             load<F>(&tracks.z[first])}));
    const F clearance = load<F>(&tracks.clearance[first]);
    const F room = larger(clearance * (1 / kRounding) - moved, F{});
    const F squares = squaresToNearest(points, tracks, first);
    store(&tracks.squared_distance[first], squares);
    const I is_open = (zeroIfFinite(points) == 0) &
                      (smaller(squares, all(tracking_.squared_reach)) >= room * room);
    if (any(is_open)) {
      // If the last search found two points, both still lie within this.
      const F bound = (clearance + moved) * kRounding;
      const F widest = all(kBeyondReach * tracking_.squared_reach);
      const F reach = squares < kInfinity ? smaller(bound * bound + 1e-30F, widest) : widest;
      search(points, F(I(reach) & is_open), (squares == kInfinity) | (moved > clearance), first,
             tracks);
    }
  }

  inline void finish() {
    waiting_.run();
    for (std::size_t i = 0; i < waiting_.size(); ++i) {
      const TwoNearestOfOne& search = waiting_[i];
      keep(search.query.low, search.found, bitCast<float>(search.least),
           std::sqrt(search.query.squared_reach), lanes_[i], *tracks_[i]);
    }
    waiting_.clear();
  }

 private:
  /// For the lanes that have a reach.
  PCL_RMS_INLINE void search(const Xyz& points, F reach, I is_loose, std::size_t first,
                             Tracks& tracks) {
    unsigned lanes = laneBits(reach > 0);
    if (!tracking_.is_spread && countOf(lanes) > kLanes / 4) {
      const TwoNearestOfLanes search(tracking_.tree, points, reach);
      const F clearance = root(search.squared_reach);
      for (; lanes != 0; lanes &= lanes - 1) {
        const int lane = __builtin_ctz(lanes);
        const float p[] = {points.x[lane], points.y[lane], points.z[lane]};
        keep(p, search.found[lane], search.least[lane], clearance[lane], first + lane, tracks);
      }
      return;
    }
    if (waiting_.size() + kLanes > SearchesInStep::kMost) {
      finish();
    }
    for (; lanes != 0; lanes &= lanes - 1) {
      const int lane = __builtin_ctz(lanes);
      const float p[] = {points.x[lane], points.y[lane], points.z[lane]};
      tracks_[waiting_.size()] = &tracks;
      lanes_[waiting_.size()] = first + lane;
      waiting_.add(p, reach[lane], is_loose[lane] != 0);
    }
  }

  PCL_RMS_INLINE void keep(const float* from, int found, float square, float clearance,
                           std::size_t i, Tracks& tracks) const {
    const std::size_t position = found < 0 ? 0 : found;
    const Bucket& bucket = tracking_.tree.buckets[position / kMaxLanes];
    tracks.nearest.x[i] = bucket.x[position % kMaxLanes];
    tracks.nearest.y[i] = bucket.y[position % kMaxLanes];
    tracks.nearest.z[i] = bucket.z[position % kMaxLanes];
    tracks.nearest.index[i] = found < 0 ? -1 : bucket.index[position % kMaxLanes];
    tracks.x[i] = from[0];
    tracks.y[i] = from[1];
    tracks.z[i] = from[2];
    tracks.clearance[i] = clearance;
    tracks.squared_distance[i] = found < 0 ? kInfinity : square;
  }

  const Tracking& tracking_;
  SearchesInStep waiting_;
  // Where the result of each of those goes.
  Tracks* tracks_[SearchesInStep::kMost];
  std::size_t lanes_[SearchesInStep::kMost];
};

inline void followBuckets(const Tracking& tracking, const CloudView& cloud, const Bucket* buckets,
                          Run run, Tracks* tracks) {
  Follower follower(tracking);
  for (std::size_t number = run.begin; number < run.end; ++number) {
    Point points[kMaxLanes];
#pragma GCC unroll 16
    for (std::size_t i = 0; i < kMaxLanes; ++i) {
      std::memcpy(&points[i], cloud.data + buckets[number].index[i] * cloud.point_step,
                  sizeof(Point));
    }
    for (std::size_t first = 0; first < kMaxLanes; first += kLanes) {
      follower.follow(loadPoints(points + first), first, tracks[number]);
    }
  }
  follower.finish();
}
