// GICP's matches, and sums over them. They round as those of PCL's GICP do.

/// Of kLanes / 2 matrices.
PCL_RMS_INLINE HalfD gatherEntry(const double* const* matrices, std::size_t offset) {
  HalfD entries{};
#pragma GCC unroll 8
  for (std::size_t lane = 0; lane < kLanes / 2; ++lane) {
    entries[lane] = matrices[lane][offset];
  }
  return entries;
}

/// The inverse of each target covariance plus its turned source covariance, for kLanes / 2 points.
PCL_RMS_INLINE SymmetricOf<HalfD> weightsOf(const Matching& matching, const int* own,
                                            const int* matches) {
  constexpr std::size_t kRows[] = {0, 0, 0, 1, 1, 2};
  constexpr std::size_t kColumns[] = {0, 1, 2, 1, 2, 2};
  const std::size_t side = matching.source_covariances.side;
  const double* of_source[kLanes / 2];
  const double* of_target[kLanes / 2];
#pragma GCC unroll 8
  for (std::size_t lane = 0; lane < kLanes / 2; ++lane) {
    of_source[lane] = matching.source_covariances.data + own[lane] * side * side;
    of_target[lane] = matching.target_covariances.data + matches[lane] * side * side;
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
    const std::array<double, 3>& row = matching.turn[i / 3];
    turned[i / 3][i % 3] = row[0] * a[0][i % 3] + row[1] * a[1][i % 3] + row[2] * a[2][i % 3];
  }
  HalfD s[6];
#pragma GCC unroll 6
  for (std::size_t i = 0; i < 6; ++i) {
    const std::array<double, 3>& row = matching.turn[kColumns[i]];
    const HalfD(&t)[3] = turned[kRows[i]];
    s[i] = row[0] * t[0] + row[1] * t[1] + row[2] * t[2] +
           gatherEntry(of_target, side * kRows[i] + kColumns[i]);
  }
  const SymmetricOf<HalfD> adjugate = adjugateOf<HalfD>({s[0], s[1], s[2], s[3], s[4], s[5]});
  return scaled(adjugate, 1 / (s[0] * adjugate.xx + s[1] * adjugate.xy + s[2] * adjugate.xz));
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

/// Of kLanes points, which lie far apart in memory.
PCL_RMS_INLINE void prefetchMatches(const Matching& matching, const int* own, const int* matches) {
  const std::size_t side = matching.target_covariances.side;
  for (std::size_t lane = 0; lane < kLanes; ++lane) {
    const std::size_t match = std::max(matches[lane], 0);
    for (const double* covariance : {matching.source_covariances.data + own[lane] * side * side,
                                     matching.target_covariances.data + match * side * side}) {
      __builtin_prefetch(covariance);
      __builtin_prefetch(covariance + 2 * side + 2);
    }
    __builtin_prefetch(matching.target_points.data + match * matching.target_points.point_step);
  }
}

PCL_RMS_INLINE Xyz loadLanes(const std::array<PerPoint<float>, 3>& axes, std::size_t first) {
  return {load<F>(&axes[0][first]), load<F>(&axes[1][first]), load<F>(&axes[2][first])};
}

PCL_RMS_INLINE SymmetricOf<HalfD> loadWeights(const Pairs& pairs, std::size_t first) {
  const auto& w = pairs.weight;
  return {load<HalfD>(&w[0][first]), load<HalfD>(&w[1][first]), load<HalfD>(&w[2][first]),
          load<HalfD>(&w[3][first]), load<HalfD>(&w[4][first]), load<HalfD>(&w[5][first])};
}

/// In the order of Eigen's product.
PCL_RMS_INLINE Xyz movedSources(const Pairs& pairs, std::size_t first, const PoseRows& m) {
  const Xyz p = loadLanes(pairs.source, first);
  return {m[0][0] * p.x + m[0][1] * p.y + m[0][2] * p.z + m[0][3],
          m[1][0] * p.x + m[1][1] * p.y + m[1][2] * p.z + m[1][3],
          m[2][0] * p.x + m[2][1] * p.y + m[2][2] * p.z + m[2][3]};
}

/// Zero where there is no match.
PCL_RMS_INLINE Xyz missesOf(const Pairs& pairs, std::size_t first, const PoseRows& motion) {
  const Xyz p = movedSources(pairs, first, motion);
  const Xyz q = loadLanes(pairs.target, first);
  const I is_matched = q.x == q.x;  // NOLINT(misc-redundant-expression): NaN
  return {where(is_matched, p.x - q.x), where(is_matched, p.y - q.y), where(is_matched, p.z - q.z)};
}

PCL_RMS_INLINE void keepMatches(const Matching& matching, const Bucket& bucket,
                                const Tracks& tracks, I counts, std::size_t first, Pairs& pairs) {
  int matches[kLanes];
  store(matches, load<I>(&tracks.nearest.index[first]) & counts);
  const Xyz other =
      gatherMatches(matching.target_points, load<I>(matches), loadLanes(tracks.nearest, first));
  store(&pairs.target[0][first], F(I(other.x) | ~counts));
  store(&pairs.target[1][first], other.y);
  store(&pairs.target[2][first], other.z);
#pragma GCC unroll 2
  for (std::size_t half = 0; half < 2; ++half) {
    const std::size_t lane = half * kLanes / 2;
    const SymmetricOf<HalfD> w = weightsOf(matching, &bucket.index[first + lane], matches + lane);
    const HalfD entries[] = {w.xx, w.xy, w.xz, w.yy, w.yz, w.zz};
    const auto is_new = widened(where(counts, all(1)), half) != 0;
#pragma GCC unroll 6
    for (std::size_t i = 0; i < 6; ++i) {
      double* const kept = &pairs.weight[i][first + lane];
      store(kept, is_new != 0 ? entries[i] : load<HalfD>(kept));
    }
  }
}

inline std::size_t matchPairs(const Matching& matching, Run run, Tracks* tracks, Pairs* pairs) {
  Follower follower(matching.target);
  for (std::size_t number = run.begin; number < run.end; ++number) {
    for (std::size_t first = 0; first < kMaxLanes; first += kLanes) {
      follower.follow(movedSources(pairs[number], first, matching.motion), first, tracks[number]);
    }
  }
  follower.finish();
  std::size_t matched = 0;
  for (std::size_t number = run.begin; number < run.end; ++number) {
    for (std::size_t first = 0; first < kMaxLanes; first += kLanes) {
      if (number + 1 < run.end) {
        prefetchMatches(matching, &matching.source.buckets[number + 1].index[first],
                        &tracks[number + 1].nearest.index[first]);
      }
      const I counts =
          (load<F>(&tracks[number].squared_distance[first]) < matching.target.squared_reach) &
          holdsPoint(matching.source, number, first);
      matched += countOf(laneBits(counts));
      if (any(counts)) {
        keepMatches(matching, matching.source.buckets[number], tracks[number], counts, first,
                    pairs[number]);
      } else {
        store(&pairs[number].target[0][first], all(NAN));
      }
    }
  }
  return matched;
}

PCL_RMS_INLINE double totalOf(HalfD values) {
  double total = 0;
  for (std::size_t lane = 0; lane < kLanes / 2; ++lane) {
    total += values[lane];
  }
  return total;
}

/// In two loops, so that neither has more values than there are registers.
inline void sumPairs(const Pairs* pairs, Run run, const PoseRows& given, PairSums& result) {
  constexpr std::size_t kBlock = 4;
  const PoseRows motion = given;
  HalfD squares{};
  HalfD sums[12] = {};
  for (std::size_t begin = run.begin; begin < run.end; begin += kBlock) {
    const std::size_t count = kMaxLanes * std::min(kBlock, run.end - begin);
    XyzOf<HalfD> pulls[2 * kVectors * kBlock];
    XyzOf<HalfD>* pull = pulls;
    for (std::size_t i = 0; i < count; i += kLanes) {
      const Pairs& bucket = pairs[begin + i / kMaxLanes];
      const Xyz misses = missesOf(bucket, i % kMaxLanes, motion);
#pragma GCC unroll 2
      for (std::size_t half = 0; half < 2; ++half, ++pull) {
        const XyzOf<HalfD> d = widened(misses, half);
        *pull = times(loadWeights(bucket, i % kMaxLanes + half * kLanes / 2), d);
        squares += dot(d, *pull);
      }
    }
    pull = pulls;
    for (std::size_t i = 0; i < count; i += kLanes) {
      const Xyz points = loadLanes(pairs[begin + i / kMaxLanes].source, i % kMaxLanes);
#pragma GCC unroll 2
      for (std::size_t half = 0; half < 2; ++half, ++pull) {
        const XyzOf<HalfD> p = widened(points, half);
        const HalfD axes[] = {pull->x, pull->y, pull->z};
#pragma GCC unroll 3
        for (std::size_t axis = 0; axis < 3; ++axis) {
          sums[axis] += axes[axis] * p.x;
          sums[3 + axis] += axes[axis] * p.y;
          sums[6 + axis] += axes[axis] * p.z;
          sums[9 + axis] += axes[axis];
        }
      }
    }
  }
  for (std::size_t i = 0; i < 12; ++i) {
    result[i] = totalOf(sums[i]);
  }
  result[12] = totalOf(squares) / 2;
}

/// A point's cost is half its squared Mahalanobis distance.
inline void addGicpTerms(const Pairs* pairs, const PoseRows& motion, const MovedSource& source,
                         Run run, PoseSums& sums) {
  for (std::size_t number = run.begin; number < run.end; ++number) {
    for (std::size_t first = 0; first < kMaxLanes; first += kLanes) {
      const I counts = 0 * load<F>(&pairs[number].target[0][first]) == 0;
      if (!any(counts)) {
        continue;
      }
      F w[6];
#pragma GCC unroll 6
      for (std::size_t i = 0; i < 6; ++i) {
        D wide;
        std::memcpy(&wide, &pairs[number].weight[i][first], sizeof wide);
        w[i] = __builtin_convertvector(wide, F);
      }
      const Symmetric weight{w[0], w[1], w[2], w[3], w[4], w[5]};
      const Xyz misses = missesOf(pairs[number], first, motion);
      const Xyz pull = times(weight, misses);
      addTerms({dot(misses, pull) / 2, pull, weight}, loadLanes(source.tree.buckets[number], first),
               counts, source, sums);
    }
  }
}
