// The nearest point, and how far the second nearest is.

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
  TwoNearestOfOne() = default;
  PCL_RMS_INLINE TwoNearestOfOne(const TreeView& view, const float* p, float reach)
      : OnePoint(view, p, reach), least(bitCast<std::int32_t>(reach)), found(-1) {}

  PCL_RMS_INLINE void visit(std::size_t number) {
    const int size = static_cast<int>(pointsIn(*tree, number));
    I squares[kVectors];
    F first = all(kInfinity);
    F second = first;
#pragma GCC unroll 4
    for (std::size_t v = 0; v < kVectors; ++v) {
      const F square = load<I>(kLaneNumbers + v * kLanes) < size
                           ? squaresTo(tree->buckets[number], v * kLanes)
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

  std::int32_t least;
  int found;
};

template <typename T>
PCL_RMS_INLINE void prefetch(const T& object) {
#pragma GCC unroll 8
  for (std::size_t line = 0; line < sizeof object; line += 64) {
    __builtin_prefetch(reinterpret_cast<const char*>(&object) + line);
  }
}

/// Searches that go down the tree together, a level at a time. In a large tree, one alone mostly
/// waits for memory and for its own last step; these do not wait for each other.
class SearchesInStep {
 public:
  static constexpr std::size_t kMost = 64;

  PCL_RMS_INLINE explicit SearchesInStep(const TreeView& tree) : tree_(tree) {}

  PCL_RMS_INLINE std::size_t size() const { return size_; }
  PCL_RMS_INLINE const TwoNearestOfOne& operator[](std::size_t i) const { return searches_[i]; }
  PCL_RMS_INLINE void clear() { size_ = loose_count_ = 0; }

  /// A loose reach may hold many points.
  PCL_RMS_INLINE void add(const float* p, float squared_reach, bool is_loose) {
    loose_[loose_count_] = size_;
    loose_count_ += static_cast<std::size_t>(is_loose);
    searches_[size_++] = TwoNearestOfOne(tree_, p, squared_reach);
  }

  inline void run() {
    tighten();
    Steps lists[2];
    Steps* steps = &lists[0];
    Steps* below = &lists[1];
    steps->size = size_;
    for (std::size_t i = 0; i < size_; ++i) {
      steps->search[i] = static_cast<int>(i);
      steps->node[i] = 0;
    }
    for (std::size_t level = tree_.top + 1; level-- > 0; std::swap(steps, below)) {
      stepDown(level, *steps, *below);
    }
    for (std::size_t i = 0; i < steps->size; ++i) {
      prefetch(tree_.buckets[steps->nodeAhead(i)]);
      searches_[steps->search[i]].visit(steps->node[i]);
    }
  }

 private:
  /// With more of a node's children in reach, it pays to go on alone, the nearest first.
  static constexpr std::size_t kMostChildren = 6;
  static constexpr std::size_t kMostSteps = 8 * kMost;

  /// The nodes of one level, or the buckets, that some search has yet to look at.
  struct Steps {
    /// The one to ask memory for at this step.
    PCL_RMS_INLINE int nodeAhead(std::size_t i) const { return node[std::min(i + 16, size - 1)]; }

    int search[kMostSteps + kMaxLanes];
    int node[kMostSteps + kMaxLanes];
    std::size_t size;
  };

  /// The nearest child at every level leads to a bucket, whose points bound a loose reach.
  PCL_RMS_INLINE void tighten() {
    std::size_t nodes[kMost] = {};
    for (std::size_t level = tree_.top + 1; level-- > 0;) {
      for (std::size_t i = 0; i < loose_count_; ++i) {
        I keys[kVectors];
        findKeys(tree_.levels[level][nodes[i]], searches_[loose_[i]].query, keys);
        nodes[i] = kMaxLanes * nodes[i] + (leastKey(keys) & 15);
        level > 0 ? prefetch(tree_.levels[level - 1][nodes[i]]) : prefetch(tree_.buckets[nodes[i]]);
      }
    }
    for (std::size_t i = 0; i < loose_count_; ++i) {
      TwoNearestOfOne& search = searches_[loose_[i]];
      TwoNearestOfOne scout = search;
      scout.visit(nodes[i]);
      const std::int32_t just_beyond = bitCast<std::int32_t>(scout.query.squared_reach) + 1;
      search.least = std::min(search.least, just_beyond);
      search.query.squared_reach = bitCast<float>(search.least);
    }
  }

  PCL_RMS_INLINE void stepDown(std::size_t level, const Steps& steps, Steps& below) {
    const Boxes* const nodes = tree_.levels[level];
    std::size_t size = 0;
    for (std::size_t i = 0; i < steps.size; ++i) {
      if (level == 0) {  // The levels above stay in the cache.
        prefetch(nodes[steps.nodeAhead(i)]);
      }
      const int which = steps.search[i];
      const int node = steps.node[i];
      const Query& query = searches_[which].query;
      unsigned near[kVectors];
#pragma GCC unroll 4
      for (std::size_t v = 0; v < kVectors; ++v) {
        near[v] = laneBits(squaresToBoxes(nodes[node], v * kLanes, query) < query.squared_reach);
      }
      std::size_t end = size;
#pragma GCC unroll 4
      for (std::size_t v = 0; v < kVectors; ++v) {
        const I children = load<I>(kLaneNumbers + v * kLanes) + node * static_cast<int>(kMaxLanes);
        store(&below.node[end], chosenFirst(children, near[v]));
        store(&below.search[end], I{} + which);
        end += countOf(near[v]);
      }
      if (end - size > kMostChildren || end > kMostSteps) {
        descend(tree_, level, node, searches_[which]);
      } else {
        size = end;
      }
    }
    below.size = size;
  }

  const TreeView& tree_;
  TwoNearestOfOne searches_[kMost];
  std::size_t size_ = 0;
  std::size_t loose_[kMost];  ///< Places among the searches.
  std::size_t loose_count_ = 0;
};
