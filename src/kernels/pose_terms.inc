// The sums of a Newton step, with a source point in each lane.

/// It rounds as pcl::transformPointCloud does.
PCL_RMS_INLINE F movedAlong(const std::array<float, 4>& row, const Xyz& p) {
  return row[0] * p.x + (row[1] * p.y + (row[2] * p.z + row[3]));
}

PCL_RMS_INLINE Xyz movedLanes(const MovedSource& source, const Xyz& p) {
  return {movedAlong(source.pose[0], p), movedAlong(source.pose[1], p),
          movedAlong(source.pose[2], p)};
}

/// What the cost of a point is by its own position.
struct PointTerms {
  F cost;
  Xyz gradient;
  Symmetric hessian;
};

/// The terms must be finite, also where they do not count.
PCL_RMS_INLINE void addTerms(const PointTerms& t, const Xyz& point, I counts,
                             const MovedSource& source, PoseSums& sums) {
  const F u[] = {point.x - source.middle[0], point.y - source.middle[1], point.z - source.middle[2],
                 all(1)};
  const F gradient[] = {t.gradient.x, t.gradient.y, t.gradient.z};
  const F hessian[] = {t.hessian.xx, t.hessian.xy, t.hessian.xz,
                       t.hessian.yy, t.hessian.yz, t.hessian.zz};
  std::size_t term = 0;
#pragma GCC unroll 4
  for (std::size_t a = 0; a < 4; ++a) {
    const F factor = F(I(u[a]) & counts);
#pragma GCC unroll 4
    for (std::size_t b = a; b < 4; ++b) {
      const F product = factor * u[b];
#pragma GCC unroll 6
      for (const F& entry : hessian) {
        addTo(sums.terms[term++], 0, product * entry);
      }
    }
#pragma GCC unroll 3
    for (std::size_t axis = 0; axis < 3; ++axis) {
      addTo(sums.terms[PoseSums::kGradients + 3 * a + axis], 0, factor * gradient[axis]);
    }
  }
  addTo(sums.terms[PoseSums::kCost], 0, F(I(t.cost) & counts));
  addTo(sums.terms[PoseSums::kMatches], 0, F(I(all(1)) & counts));
}

/// False in the lanes that only fill up the last bucket.
PCL_RMS_INLINE I holdsPoint(const TreeView& tree, std::size_t bucket, std::size_t first) {
  return load<I>(kLaneNumbers + first) < static_cast<int>(pointsIn(tree, bucket));
}

/// To a float's precision, for a power of at most 0.
PCL_RMS_INLINE F exponential(F power) {
  const F twos = smaller(larger(power * 1.442695F, all(-60)), F{});
  const I whole = floorOf(twos + 0.5F);
  const F x = (twos - __builtin_convertvector(whole, F)) * 0.6931472F;
  const F square = x * x;
  const F series =
      (1 + x) + square * ((0.5F + x * (1 / 6.0F)) +
                          square * (1 / 24.0F + x * (1 / 120.0F) + square * (1 / 720.0F)));
  return F(U(series) + (U(whole) << 23));
}

/// Scores each lane in all of its cells.
struct CellSearch : Lanes {
  PCL_RMS_INLINE CellSearch(const NdtTerms& given, const Xyz& moved)
      : Lanes(given.keys, given.leaf == 0 ? moved : cellOf(moved, given.leaf),
              all(given.squared_reach)),
        position(moved),
        terms(given) {
    descend(tree, tree.top, 0, *this);
  }

  PCL_RMS_INLINE static Xyz cellOf(const Xyz& p, float leaf) {
    return {__builtin_convertvector(floorOf(p.x / leaf), F),
            __builtin_convertvector(floorOf(p.y / leaf), F),
            __builtin_convertvector(floorOf(p.z / leaf), F)};
  }

  PCL_RMS_INLINE void visit(std::size_t number) {
    const Bucket& bucket = tree.buckets[number];
    const float sharpness = terms.sharpness;
    for (unsigned reached = reachedIn(number); reached != 0; reached &= reached - 1) {
      const std::size_t i = __builtin_ctz(reached);
      const Xyz to_key = offsetTo(bucket, i, points);
      const F square = dot(to_key, to_key);
      const auto& [mean, rest, c] = terms.cells[bucket.index[i]];
      const Symmetric w{all(c[0]), all(c[1]), all(c[2]), all(c[3]), all(c[4]), all(c[5])};
      const Xyz d{position.x - mean[0] - rest[0], position.y - mean[1] - rest[1],
                  position.z - mean[2] - rest[2]};
      const Xyz pull = times(w, d);
      const F score = where((square < squared_reach) & (square >= terms.least_square),
                            exponential(-sharpness / 2 * dot(d, pull)));
      const F gain = sharpness * score;
      const Xyz slope{gain * pull.x, gain * pull.y, gain * pull.z};
      const Xyz bend{sharpness * slope.x, sharpness * slope.y, sharpness * slope.z};
      Symmetric& h = sum.hessian;
      sum.cost -= score;
      sum.gradient = {sum.gradient.x + slope.x, sum.gradient.y + slope.y, sum.gradient.z + slope.z};
      h = {h.xx + (gain * w.xx - bend.x * pull.x), h.xy + (gain * w.xy - bend.x * pull.y),
           h.xz + (gain * w.xz - bend.x * pull.z), h.yy + (gain * w.yy - bend.y * pull.y),
           h.yz + (gain * w.yz - bend.y * pull.z), h.zz + (gain * w.zz - bend.z * pull.z)};
    }
  }

  Xyz position;
  PointTerms sum{};
  const NdtTerms& terms;
};

/// A point's cost is minus its score.
inline void addNdtTerms(const NdtTerms& terms, const MovedSource& source, Run run, PoseSums& sums) {
  for (std::size_t bucket = run.begin; bucket < run.end; ++bucket) {
    for (std::size_t first = 0; first < kMaxLanes; first += kLanes) {
      const Xyz point = loadLanes(source.tree.buckets[bucket], first);
      const CellSearch search(terms, movedLanes(source, point));
      const I counts = (search.sum.cost < 0) & holdsPoint(source.tree, bucket, first);
      if (any(counts)) {
        addTerms(search.sum, point, counts, source, sums);
      }
    }
  }
}
