// The neighbourhoods of kLanes points at once.

PCL_RMS_INLINE void order(F& low, F& high) {
  const F least = nearer(low, high);
  high = further(low, high);
  low = least;
}

/// Batcher's network, which merges two sorted runs of `Half` values.
template <std::size_t Half>
PCL_RMS_INLINE void mergeRuns(F* values) {
#pragma GCC unroll 4
  for (std::size_t gap = Half; gap > 0; gap /= 2) {
#pragma GCC unroll 16
    for (std::size_t i = 0; i < 2 * Half - gap; ++i) {
      if (gap == Half || (i & gap) != 0) {
        order(values[i], values[i + gap]);
      }
    }
  }
}

/// Ends with each lane's k least squared distances in order, and the last of them as its reach.
struct NeighbourSearch : Lanes {
  /// They are kept in blocks of this many. The first block starts with zeros to fill it up.
  static constexpr std::size_t kBlock = 8;

  PCL_RMS_INLINE NeighbourSearch(const TreeView& view, const Xyz& given, std::size_t k,
                                 NeighbourScratch& buffers)
      : Lanes(view, given, all(kInfinity)),
        blocks((k + kBlock - 1) / kBlock),
        waiting(kBlock * blocks - k),
        scratch(buffers) {
    scratch.distances.resize(kBlock * blocks * kLanes);
    for (std::size_t i = 0; i < waiting; ++i) {
      queue[i] = F{};
    }
    descend(tree, tree.top, 0, *this);
    while (waiting > 0 || filled < blocks) {
      for (; waiting < kBlock; ++waiting) {
        queue[waiting] = all(kInfinity);
      }
      mergeQueue();
    }
  }

  PCL_RMS_INLINE void visit(std::size_t number) {
    if (scratch.positions.size() < candidates + kMaxLanes) {
      scratch.positions.resize(2 * (candidates + kMaxLanes));
    }
    std::uint32_t* positions = &scratch.positions[candidates];
    F* squares = &queue[waiting];
    const F reach = squared_reach;
    const Xyz from = points;
    std::size_t count = 0;
    for (std::size_t i = 0, size = pointsIn(tree, number); i < size; ++i) {
      const Xyz d = offsetTo(tree.buckets[number], i, from);
      const F square = dot(d, d);
      squares[count] = square;
      positions[count] = kMaxLanes * number + i;
      count += static_cast<std::size_t>(any(square < reach));
    }
    candidates += count;
    waiting += count;
    mergeQueue();
  }

  /// Takes whole blocks off the queue's end.
  inline void mergeQueue() {
    for (; waiting >= kBlock; waiting -= kBlock) {
      F values[2 * kBlock];
      F* const carried = values + kBlock;
#pragma GCC unroll 8
      for (std::size_t i = 0; i < kBlock; ++i) {
        carried[i] = queue[waiting - kBlock + i];
      }
#pragma GCC unroll 4
      for (std::size_t i = 0; i < kBlock; i += 2) {
        order(carried[i], carried[i + 1]);
      }
      mergeRuns<2>(carried);
      mergeRuns<2>(carried + 4);
      mergeRuns<4>(carried);
      float* block = scratch.distances.data();
      for (std::size_t done = 0; done < filled; ++done, block += kBlock * kLanes) {
#pragma GCC unroll 8
        for (std::size_t i = 0; i < kBlock; ++i) {
          values[i] = load<F>(block + i * kLanes);
        }
        mergeRuns<kBlock>(values);
#pragma GCC unroll 8
        for (std::size_t i = 0; i < kBlock; ++i) {
          store(block + i * kLanes, values[i]);
        }
      }
      if (filled < blocks) {
#pragma GCC unroll 8
        for (std::size_t i = 0; i < kBlock; ++i) {
          store(block + i * kLanes, carried[i]);
        }
        ++filled;
      }
    }
    if (filled == blocks) {
      setReach(fromLast(0));
    }
  }

  PCL_RMS_INLINE F fromLast(std::size_t i) const {
    return load<F>(&scratch.distances[(kBlock * blocks - 1 - i) * kLanes]);
  }

  F queue[kBlock + kMaxLanes];
  std::size_t blocks, waiting;
  NeighbourScratch& scratch;
  std::size_t filled = 0;      ///< Of the blocks.
  std::size_t candidates = 0;  ///< The positions of the points that some lane has reached.
};

/// After a search, it is asked of each candidate in turn for which lanes that is among the k.
class AmongNearest {
 public:
  PCL_RMS_INLINE AmongNearest(const NeighbourSearch& search, std::size_t k)
      : last_(I(search.fromLast(0))) {
    for (std::size_t i = 0; i < k && any(I(search.fromLast(i)) == last_); ++i) {
      ties_ -= I(search.fromLast(i)) == last_;
    }
  }

  PCL_RMS_INLINE I operator()(const Xyz& offset) {
    const I square = I(dot(offset, offset));
    const I is_tie = (square == last_) & (ties_ > 0);
    ties_ += is_tie;
    return (square < last_) | is_tie;
  }

 private:
  I last_;
  I ties_{};  ///< How many more of the points at the last distance are.
};

struct MomentSums {
  I count;
  F sums[9];
};

PCL_RMS_INLINE MomentSums sumNearest(const TreeView& tree, const Xyz& points, std::size_t k,
                                     NeighbourScratch& scratch) {
  const NeighbourSearch search(tree, points, k, scratch);
  AmongNearest is_near(search, k);
  MomentSums moments{};
  for (std::size_t i = 0; i < search.candidates; ++i) {
    const std::uint32_t position = scratch.positions[i];
    const Xyz d = offsetTo(tree.buckets[position / kMaxLanes], position % kMaxLanes, points);
    addMoments(d, is_near(d), moments.count, moments.sums);
  }
  return moments;
}

struct RadiusMoments : Lanes {
  PCL_RMS_INLINE RadiusMoments(const TreeView& view, const Xyz& given, F reach)
      : Lanes(view, given, reach) {
    descend(tree, tree.top, 0, *this);
  }

  PCL_RMS_INLINE void visit(std::size_t number) {
    MomentSums sum = moments;
    for (unsigned reached = reachedIn(number); reached != 0; reached &= reached - 1) {
      const Xyz d = offsetTo(tree.buckets[number], __builtin_ctz(reached), points);
      addMoments(d, dot(d, d) < squared_reach, sum.count, sum.sums);
    }
    moments = sum;
  }

  MomentSums moments{};
};

inline void findSpreads(const TreeView& tree, const Bucket& points, Neighbourhood neighbourhood,
                        NeighbourScratch& scratch, BucketSpreads& spreads) {
  for (std::size_t first = 0; first < kMaxLanes; first += kLanes) {
    MomentSums moments{};
    if (neighbourhood.count > 0) {
      moments = sumNearest(tree, loadLanes(points, first), neighbourhood.count, scratch);
    } else {
      moments =
          RadiusMoments(tree, loadLanes(points, first), all(neighbourhood.squared_radius)).moments;
    }
    for (F& sum : moments.sums) {
      sum /= __builtin_convertvector(moments.count, F);
    }
    const Symmetric c = covarianceOf(moments.sums);
    const F terms[] = {c.xx, c.xy, c.xz, c.yy, c.yz, c.zz};
    for (std::size_t term = 0; term < 6; ++term) {
      store(&spreads.covariance[term][first], terms[term]);
    }
    const Xyz mean{moments.sums[0], moments.sums[1], moments.sums[2]};
    store(&spreads.squared_offset[first], dot(mean, mean));
    store(&spreads.count[first], moments.count);
  }
}

/// The least axis of any covariance, where leastAxis serves only those near a plane. A point or a
/// line gets one of the directions across it.
inline void findLeastAxes(const BucketSpreads& spreads, BucketNormals& normals) {
  constexpr int kSquarings = 9;  // With leastAxis's three, the ratio of the axes to the power 1536.
  Symmetric powers[kVectors];
#pragma GCC unroll 4
  for (std::size_t v = 0; v < kVectors; ++v) {
    const auto& terms = spreads.covariance;
    Symmetric c{load<F>(&terms[0][v * kLanes]), load<F>(&terms[1][v * kLanes]),
                load<F>(&terms[2][v * kLanes]), load<F>(&terms[3][v * kLanes]),
                load<F>(&terms[4][v * kLanes]), load<F>(&terms[5][v * kLanes])};
    c = scaled(c, 1 / larger(traceOf(c), all(1e-30F)));
    c.xx += 6e-7F;  // A few roundings, and unequal so that there is a least axis.
    c.yy += 5e-7F;
    c.zz += 4e-7F;
    powers[v] = adjugateOf(c);
  }
  for (int squaring = 0; squaring < kSquarings; ++squaring) {
#pragma GCC unroll 4
    for (Symmetric& a : powers) {
      a = squared(scaled(a, 1 / traceOf(a)));
    }
  }
  for (std::size_t v = 0; v < kVectors; ++v) {
    const Xyz normal = leastAxis(powers[v]);
    store(&normals.x[v * kLanes], normal.x);
    store(&normals.y[v * kLanes], normal.y);
    store(&normals.z[v * kLanes], normal.z);
  }
}

inline void sumDistances(const TreeView& tree, const Bucket& points, std::size_t k,
                         NeighbourScratch& scratch, PerPoint<double>& sums) {
  for (std::size_t first = 0; first < kMaxLanes; first += kLanes) {
    const NeighbourSearch search(tree, loadLanes(points, first), k, scratch);
    D sum{};
    for (std::size_t i = 0; i < k; ++i) {
      sum += __builtin_convertvector(root(search.fromLast(i)), D);
    }
    std::memcpy(&sums[first], &sum, sizeof sum);
  }
}

/// A lane stops once it has enough.
struct RadiusCount : Lanes {
  PCL_RMS_INLINE RadiusCount(const TreeView& view, const Xyz& given, F reach, int wanted)
      : Lanes(view, given, reach), enough(wanted) {
    descend(tree, tree.top, 0, *this);
  }

  PCL_RMS_INLINE void visit(std::size_t number) {
    I sum = count;
    for (std::size_t i = 0, size = pointsIn(tree, number); i < size; ++i) {
      const Xyz d = offsetTo(tree.buckets[number], i, points);
      sum -= dot(d, d) < squared_reach;
    }
    count = sum;
    setReach(F(I(squared_reach) & (count < enough)));
  }

  I count{};
  int enough;
};

inline void countNeighbours(const TreeView& tree, const Bucket& points, float squared_radius,
                            int enough, PerPoint<int>& counts) {
  for (std::size_t first = 0; first < kMaxLanes; first += kLanes) {
    const RadiusCount search(tree, loadLanes(points, first), all(squared_radius), enough);
    store(&counts[first], search.count);
  }
}
