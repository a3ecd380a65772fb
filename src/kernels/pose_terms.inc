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

using HalfD = double __attribute__((vector_size(4 * kLanes)));
using HalfF = float __attribute__((vector_size(2 * kLanes)));

/// Of kLanes / 2 matrices.
PCL_RMS_INLINE HalfD gatherEntry(const double* const* matrices, std::size_t offset) {
  HalfD entries{};
#pragma GCC unroll 8
  for (std::size_t lane = 0; lane < kLanes / 2; ++lane) {
    entries[lane] = matrices[lane][offset];
  }
  return entries;
}

/// The inverse of each target covariance plus its turned source covariance. A user's covariances
/// may be too thin for floats.
PCL_RMS_INLINE Symmetric weightsOf(const GicpTerms& terms, const MovedSource& source, I own,
                                   I match) {
  constexpr std::size_t kRows[] = {0, 0, 0, 1, 1, 2};
  constexpr std::size_t kColumns[] = {0, 1, 2, 1, 2, 2};
  const std::size_t side = terms.source_covariances.side;
  float weights[6][kLanes];
  for (std::size_t first = 0; first < kLanes; first += kLanes / 2) {
    const double* of_source[kLanes / 2];
    const double* of_target[kLanes / 2];
#pragma GCC unroll 8
    for (std::size_t lane = 0; lane < kLanes / 2; ++lane) {
      of_source[lane] = terms.source_covariances.data + own[first + lane] * side * side;
      of_target[lane] = terms.target_covariances.data + match[first + lane] * side * side;
    }
    HalfD a[3][3];
#pragma GCC unroll 6
    for (std::size_t i = 0; i < 6; ++i) {
      a[kRows[i]][kColumns[i]] = a[kColumns[i]][kRows[i]] =
          gatherEntry(of_source, side * kRows[i] + kColumns[i]);
    }
    HalfD turned[3][3];
#pragma GCC unroll 9
    for (std::size_t i = 0; i < 9; ++i) {
      const std::array<float, 4>& row = source.pose[i / 3];
      turned[i / 3][i % 3] = double{row[0]} * a[0][i % 3] + double{row[1]} * a[1][i % 3] +
                             double{row[2]} * a[2][i % 3];
    }
    HalfD s[6];
#pragma GCC unroll 6
    for (std::size_t i = 0; i < 6; ++i) {
      const std::array<float, 4>& row = source.pose[kColumns[i]];
      const HalfD(&t)[3] = turned[kRows[i]];
      s[i] = gatherEntry(of_target, side * kRows[i] + kColumns[i]) + double{row[0]} * t[0] +
             double{row[1]} * t[1] + double{row[2]} * t[2];
    }
    const HalfD adjugate[] = {s[3] * s[5] - s[4] * s[4], s[2] * s[4] - s[1] * s[5],
                              s[1] * s[4] - s[2] * s[3], s[0] * s[5] - s[2] * s[2],
                              s[1] * s[2] - s[0] * s[4], s[0] * s[3] - s[1] * s[1]};
    const HalfD scale = 1 / (s[0] * adjugate[0] + s[1] * adjugate[1] + s[2] * adjugate[2]);
#pragma GCC unroll 6
    for (std::size_t i = 0; i < 6; ++i) {
      store(&weights[i][first], __builtin_convertvector(adjugate[i] * scale, HalfF));
    }
  }
  return {load<F>(weights[0]), load<F>(weights[1]), load<F>(weights[2]),
          load<F>(weights[3]), load<F>(weights[4]), load<F>(weights[5])};
}

/// From the cloud, or from the tree if the cloud was cut short in place.
PCL_RMS_INLINE Xyz gatherMatches(const CloudView& cloud, I indices, const Xyz& in_tree) {
  Point points[kLanes];
#pragma GCC unroll 16
  for (std::size_t lane = 0; lane < kLanes; ++lane) {
    if (static_cast<std::size_t>(indices[lane]) < cloud.size) {
      std::memcpy(&points[lane], cloud.data + indices[lane] * cloud.point_step, sizeof(Point));
    } else {
      points[lane] = {in_tree.x[lane], in_tree.y[lane], in_tree.z[lane], 0};
    }
  }
  return loadPoints(points);
}

PCL_RMS_INLINE void keepPairs(const Xyz& other, const Symmetric& w, I counts, std::size_t first,
                              Pairs& pairs) {
  const F target[] = {other.x, other.y, other.z};
  const F weight[] = {w.xx, w.xy, w.xz, w.yy, w.yz, w.zz};
#pragma GCC unroll 3
  for (std::size_t axis = 0; axis < 3; ++axis) {
    store(&pairs.target[axis][first], target[axis]);
  }
#pragma GCC unroll 6
  for (std::size_t i = 0; i < 6; ++i) {
    store(&pairs.weight[i][first], counts != 0 ? weight[i] : load<F>(&pairs.weight[i][first]));
  }
}

PCL_RMS_INLINE F where(I holds, F value) { return F(I(value) & holds); }

/// Of kLanes points. In a large target, they lie far apart in memory.
PCL_RMS_INLINE void prefetchMatches(const GicpTerms& terms, const int* indices) {
  const std::size_t side = terms.target_covariances.side;
  for (std::size_t lane = 0; lane < kLanes; ++lane) {
    const std::size_t match = std::max(indices[lane], 0);
    const double* covariance = terms.target_covariances.data + match * side * side;
    __builtin_prefetch(covariance);
    __builtin_prefetch(covariance + 2 * side + 2);
    __builtin_prefetch(terms.target_points.data + match * terms.target_points.point_step);
  }
}

/// A point's cost is half its squared Mahalanobis distance.
inline void addGicpTerms(const GicpTerms& terms, const MovedSource& source, Run run,
                         PoseSums& sums) {
  Follower follower(terms.target);
  for (std::size_t number = run.begin; number < run.end; ++number) {
    for (std::size_t first = 0; first < kMaxLanes; first += kLanes) {
      follower.follow(movedLanes(source, loadLanes(source.tree.buckets[number], first)), first,
                      terms.tracks[number]);
    }
  }
  follower.finish();
  for (std::size_t number = run.begin; number < run.end; ++number) {
    const Bucket& bucket = source.tree.buckets[number];
    const Tracks& tracks = terms.tracks[number];
    for (std::size_t first = 0; first < kMaxLanes; first += kLanes) {
      if (terms.target.is_spread && number + 1 < run.end) {
        prefetchMatches(terms, &terms.tracks[number + 1].nearest.index[first]);
      }
      const Xyz point = movedLanes(source, loadLanes(bucket, first));
      const I counts = (load<F>(&tracks.squared_distance[first]) < terms.target.squared_reach) &
                       holdsPoint(source.tree, number, first);
      if (terms.pairs != nullptr) {
        store(&terms.pairs[number].is_matched[first], counts);
      }
      if (!any(counts)) {
        continue;
      }
      const I own = load<I>(&bucket.index[first]);
      const I match = load<I>(&tracks.nearest.index[first]) & counts;
      const Symmetric w = weightsOf(terms, source, own, match);
      const Symmetric weight{where(counts, w.xx), where(counts, w.xy), where(counts, w.xz),
                             where(counts, w.yy), where(counts, w.yz), where(counts, w.zz)};
      const Xyz other = gatherMatches(terms.target_points, match, loadLanes(tracks.nearest, first));
      const Xyz offset{where(counts, point.x - other.x), where(counts, point.y - other.y),
                       where(counts, point.z - other.z)};
      const Xyz pull = times(weight, offset);
      addTerms({dot(offset, pull) / 2, pull, weight}, loadLanes(bucket, first), counts, source,
               sums);
      if (terms.pairs != nullptr) {
        keepPairs(other, weight, counts, first, terms.pairs[number]);
      }
    }
  }
}

/// Each point is moved in floats, in the order of Eigen's product, as PCL's GICP moves it.
inline double sumMahalanobis(const Pairs* begin, const Pairs* end, const PoseRows& pose) {
  const PoseRows m = pose;
  HalfD sum{};
  for (const Pairs* pairs = begin; pairs != end; ++pairs) {
    F squares{};
#pragma GCC unroll 4
    for (std::size_t first = 0; first < kMaxLanes; first += kLanes) {
      const Xyz p{load<F>(&pairs->source[0][first]), load<F>(&pairs->source[1][first]),
                  load<F>(&pairs->source[2][first])};
      F d[3];
      F w[6];
#pragma GCC unroll 3
      for (std::size_t axis = 0; axis < 3; ++axis) {
        d[axis] = m[axis][0] * p.x + m[axis][1] * p.y + m[axis][2] * p.z + m[axis][3] -
                  load<F>(&pairs->target[axis][first]);
        w[axis] = load<F>(&pairs->weight[axis][first]);
        w[3 + axis] = load<F>(&pairs->weight[3 + axis][first]);
      }
      const Xyz offset{d[0], d[1], d[2]};
      squares += where(load<I>(&pairs->is_matched[first]),
                       dot(offset, times({w[0], w[1], w[2], w[3], w[4], w[5]}, offset)));
    }
    HalfF halves[2];
    store(halves, squares);
    sum += __builtin_convertvector(halves[0] + halves[1], HalfD);
  }
  double total = 0;
  for (std::size_t lane = 0; lane < kLanes / 2; ++lane) {
    total += sum[lane];
  }
  return total;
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
