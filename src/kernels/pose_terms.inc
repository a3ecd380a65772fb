// The sums of a Newton step, with a source point in each lane.

PCL_RMS_INLINE Xyz cross(const Xyz& a, const Xyz& b) {
  return {a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x};
}

PCL_RMS_INLINE Xyz rowOf(const MovedSource& source, std::size_t row) {
  return {all(source.pose[row][0]), all(source.pose[row][1]), all(source.pose[row][2])};
}

PCL_RMS_INLINE Xyz movedLanes(const MovedSource& source, std::size_t bucket, std::size_t first) {
  const Xyz p = loadLanes(source.tree.buckets[bucket], first);
  return {dot(rowOf(source, 0), p) + source.pose[0][3],
          dot(rowOf(source, 1), p) + source.pose[1][3],
          dot(rowOf(source, 2), p) + source.pose[2][3]};
}

/// What the cost of a point is by its own position.
struct PointTerms {
  F cost;
  Xyz gradient;
  Symmetric hessian;
};

PCL_RMS_INLINE void addTerms(const PointTerms& t, const Xyz& point, I counts,
                             const MovedSource& source, PoseSums& sums) {
  const Xyz lever{point.x - source.pivot[0], point.y - source.pivot[1], point.z - source.pivot[2]};
  const Symmetric& h = t.hessian;
  const Xyz mixed[] = {cross(lever, {h.xx, h.xy, h.xz}), cross(lever, {h.xy, h.yy, h.yz}),
                       cross(lever, {h.xz, h.yz, h.zz})};
  const Xyz turns[] = {cross(lever, {mixed[0].x, mixed[1].x, mixed[2].x}),
                       cross(lever, {mixed[0].y, mixed[1].y, mixed[2].y}),
                       cross(lever, {mixed[0].z, mixed[1].z, mixed[2].z})};
  const Xyz torque = cross(lever, t.gradient);
  // clang-format off
  const F terms[] = {h.xx, h.xy, h.xz, mixed[0].x, mixed[0].y, mixed[0].z,
                           h.yy, h.yz, mixed[1].x, mixed[1].y, mixed[1].z,
                                 h.zz, mixed[2].x, mixed[2].y, mixed[2].z,
                                       turns[0].x, turns[0].y, turns[0].z,
                                                   turns[1].y, turns[1].z,
                                                               turns[2].z,
                     t.gradient.x, t.gradient.y, t.gradient.z, torque.x, torque.y, torque.z,
                     t.cost, all(1)};
  // clang-format on
#pragma GCC unroll 29
  for (std::size_t term = 0; term < 29; ++term) {
    addTo(sums.terms[term], 0, F(I(terms[term]) & counts));
  }
}

/// False in the lanes that only fill up the last bucket.
PCL_RMS_INLINE I holdsPoint(const TreeView& tree, std::size_t bucket, std::size_t first) {
  return load<I>(kLaneNumbers + first) < static_cast<int>(pointsIn(tree, bucket));
}

PCL_RMS_INLINE Symmetric gatherMatrices(const Matrices& matrices, I indices) {
  const std::size_t side = matrices.side;
  const std::size_t offsets[] = {0, 1, 2, side + 1, side + 2, 2 * side + 2};
  double values[6][kLanes];
  for (std::size_t lane = 0; lane < kLanes; ++lane) {
    const double* matrix = matrices.data + indices[lane] * side * side;
#pragma GCC unroll 6
    for (std::size_t i = 0; i < 6; ++i) {
      values[i][lane] = matrix[offsets[i]];
    }
  }
  F rounded[6];
#pragma GCC unroll 6
  for (std::size_t i = 0; i < 6; ++i) {
    D wide;
    std::memcpy(&wide, values[i], sizeof wide);
    rounded[i] = __builtin_convertvector(wide, F);
  }
  return {rounded[0], rounded[1], rounded[2], rounded[3], rounded[4], rounded[5]};
}

PCL_RMS_INLINE Xyz gatherPoints(const CloudView& cloud, I indices) {
  Point points[kLanes];
  for (std::size_t lane = 0; lane < kLanes; ++lane) {
    std::memcpy(&points[lane], cloud.data + indices[lane] * cloud.point_step, sizeof(Point));
  }
  return loadPoints(points);
}

PCL_RMS_INLINE void scatterMatrices(const Symmetric& m, I indices, I counts, double* matrices) {
  const F values[] = {m.xx, m.xy, m.xz, m.xy, m.yy, m.yz, m.xz, m.yz, m.zz};
  for (std::size_t lane = 0; lane < kLanes; ++lane) {
    for (std::size_t i = 0; i < 9 && counts[lane] != 0; ++i) {
      matrices[9 * static_cast<std::size_t>(indices[lane]) + i] = values[i][lane];
    }
  }
}

inline void addGicpTerms(const GicpTerms& terms, const MovedSource& source, Run run,
                         PoseSums& sums) {
  const GicpProblem& problem = terms.problem;
  const Xyz rows[] = {rowOf(source, 0), rowOf(source, 1), rowOf(source, 2)};
  for (std::size_t bucket = run.begin; bucket < run.end; ++bucket) {
    for (std::size_t first = 0; first < kMaxLanes; first += kLanes) {
      const Xyz point = movedLanes(source, bucket, first);
      const NearestSearch search(terms.target, point, terms.squared_reach,
                                 isSpread(source.tree, terms.target));
      I counts = (search.found >= 0) & holdsPoint(source.tree, bucket, first);
      if (!any(counts)) {
        continue;
      }
      const I own = load<I>(&source.tree.buckets[bucket].index[first]);
      const I match = search.found & counts;
      const Symmetric a = gatherMatrices(problem.source_covariances, own);
      const Symmetric b = gatherMatrices(problem.target_covariances, match);
      const Xyz turned[] = {times(a, rows[0]), times(a, rows[1]), times(a, rows[2])};
      const Symmetric both{b.xx + dot(rows[0], turned[0]), b.xy + dot(rows[0], turned[1]),
                           b.xz + dot(rows[0], turned[2]), b.yy + dot(rows[1], turned[1]),
                           b.yz + dot(rows[1], turned[2]), b.zz + dot(rows[2], turned[2])};
      const Symmetric adjugate = adjugateOf(both);
      const Symmetric weight = scaled(
          adjugate, 1 / dot({both.xx, both.xy, both.xz}, {adjugate.xx, adjugate.xy, adjugate.xz}));
      const Xyz other = gatherPoints(problem.target_points, match);
      const Xyz offset{point.x - other.x, point.y - other.y, point.z - other.z};
      const Xyz pull = times(weight, offset);
      addTerms({dot(offset, pull) / 2, pull, weight}, point, counts, source, sums);
      if (problem.weights != nullptr) {
        scatterMatrices(weight, own, counts, problem.weights);
      }
    }
  }
}

/// To six digits, for a power of at most 0.
PCL_RMS_INLINE F exponential(F power) {
  const F twos = smaller(larger(power * 1.442695F, all(-60)), F{});
  const I whole = floorOf(twos + 0.5F);
  const F x = (twos - __builtin_convertvector(whole, F)) * 0.6931472F;
  const F series = 1 + x * (1 + x * (0.5F + x * (1 / 6.0F + x * (1 / 24.0F + x * (1 / 120.0F)))));
  return F(U(series) + (U(whole) << 23));
}

/// Scores each lane in all the cells whose centroid is within reach.
struct CellSearch : Lanes {
  PCL_RMS_INLINE CellSearch(const NdtTerms& given, const Xyz& moved)
      : Lanes(moved, given.squared_reach), terms(given) {
    descend(terms.centroids, terms.centroids.top, 0, *this);
  }

  PCL_RMS_INLINE void visit(std::size_t number) {
    const Bucket& bucket = terms.centroids.buckets[number];
    unsigned reached = 0;
    for (std::size_t i = 0, size = pointsIn(terms.centroids, number); i < size; ++i) {
      const Xyz d = offsetTo(bucket, i, points);
      reached |= static_cast<unsigned>(any(dot(d, d) < squared_reach)) << i;
    }
    for (; reached != 0; reached &= reached - 1) {
      const std::size_t i = __builtin_ctz(reached);
      const std::array<float, 6>& c = terms.cells[bucket.index[i]].inverse_covariance;
      const Symmetric w{all(c[0]), all(c[1]), all(c[2]), all(c[3]), all(c[4]), all(c[5])};
      const Xyz d = offsetTo(bucket, i, points);
      const Xyz pull = times(w, d);
      const I near = dot(d, d) < squared_reach;
      const F score = F(I(exponential(-terms.sharpness / 2 * dot(d, pull))) & near);
      const F gain = terms.sharpness * score;
      const Xyz bend{pull.x * terms.sharpness, pull.y * terms.sharpness, pull.z * terms.sharpness};
      Symmetric& h = sum.hessian;
      sum.cost -= score;
      sum.gradient = {sum.gradient.x - gain * pull.x, sum.gradient.y - gain * pull.y,
                      sum.gradient.z - gain * pull.z};
      h = {h.xx + gain * (w.xx - bend.x * pull.x), h.xy + gain * (w.xy - bend.x * pull.y),
           h.xz + gain * (w.xz - bend.x * pull.z), h.yy + gain * (w.yy - bend.y * pull.y),
           h.yz + gain * (w.yz - bend.y * pull.z), h.zz + gain * (w.zz - bend.z * pull.z)};
    }
  }

  const NdtTerms& terms;
  PointTerms sum{};
};

inline void addNdtTerms(const NdtTerms& terms, const MovedSource& source, Run run, PoseSums& sums) {
  for (std::size_t bucket = run.begin; bucket < run.end; ++bucket) {
    for (std::size_t first = 0; first < kMaxLanes; first += kLanes) {
      const CellSearch search(terms, movedLanes(source, bucket, first));
      addTerms(search.sum, search.points,
               (search.sum.cost < 0) & holdsPoint(source.tree, bucket, first), source, sums);
    }
  }
}
