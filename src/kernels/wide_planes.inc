// The planes of PCL's GICP, to a double's last digits.

/// Lists in the scratch the points that are among some lane's k nearest, and returns their number.
PCL_RMS_INLINE std::size_t listNearest(const TreeView& tree, const Xyz points, std::size_t k,
                                       NeighbourScratch& scratch) {
  const NeighbourSearch search(tree, points, k, scratch);
  AmongNearest is_near(search, k);
  scratch.neighbours.resize(scratch.positions.size());
  const std::uint32_t* const positions = scratch.positions.data();
  Neighbour* next = scratch.neighbours.data();
  for (std::size_t i = 0, count = search.candidates; i < count; ++i) {
    const Bucket& bucket = tree.buckets[positions[i] / kMaxLanes];
    const std::size_t at = positions[i] % kMaxLanes;
    const I lanes = is_near(offsetTo(bucket, at, points));
    next->x = bucket.x[at];
    next->y = bucket.y[at];
    next->z = bucket.z[at];
    store(&next->is_near, lanes);
    next += static_cast<std::size_t>(any(lanes));
  }
  return next - scratch.neighbours.data();
}

/// From the sums of the offsets from each point, or else of the coordinates and their products in
/// floats.
template <bool OfOffsets>
PCL_RMS_INLINE void findWideCovariances(const TreeView& tree, const Bucket& bucket, std::size_t k,
                                        NeighbourScratch& scratch,
                                        SymmetricOf<HalfD>* covariances) {
  for (std::size_t first = 0; first < kMaxLanes; first += kLanes) {
    const std::size_t count = listNearest(tree, loadLanes(bucket, first), k, scratch);
    for (std::size_t lane = 0; lane < kLanes; lane += kLanes / 2) {
      const XyzOf<HalfF> from = OfOffsets ? XyzOf<HalfF>{load<HalfF>(&bucket.x[first + lane]),
                                                         load<HalfF>(&bucket.y[first + lane]),
                                                         load<HalfF>(&bucket.z[first + lane])}
                                          : XyzOf<HalfF>{};
      HalfD sums[9] = {};
      for (std::size_t i = 0; i < count; ++i) {
        const Neighbour& other = scratch.neighbours[i];
        const auto near = load<HalfI>(&other.is_near[lane]);
        const XyzOf<HalfF> p{HalfF(HalfI(other.x - from.x) & near),
                             HalfF(HalfI(other.y - from.y) & near),
                             HalfF(HalfI(other.z - from.z) & near)};
        const HalfF products[] = {p.x * p.x, p.x * p.y, p.x * p.z, p.y * p.y, p.y * p.z, p.z * p.z};
        const XyzOf<HalfD> d{widened(p.x), widened(p.y), widened(p.z)};
        const HalfD terms[] = {d.x,       d.y,       d.z,       d.x * d.x, d.x * d.y,
                               d.x * d.z, d.y * d.y, d.y * d.z, d.z * d.z};
#pragma GCC unroll 9
        for (std::size_t term = 0; term < 9; ++term) {
          sums[term] += OfOffsets || term < 3 ? terms[term] : widened(products[term - 3]);
        }
      }
      for (HalfD& sum : sums) {
        sum /= static_cast<double>(k);
      }
      *covariances++ = covarianceOf(sums);
    }
  }
}

/// The powers of a covariance's adjugate tend to the axis of its least singular value.
inline void findWidePlanes(const TreeView& tree, const Bucket& points, std::size_t k,
                           bool of_offsets, NeighbourScratch& scratch, WidePlanes& planes) {
  constexpr int kSquarings = 10;
  constexpr double kLeastWidth = 1e-6;  // Of the middle variance beside the greatest, squared.
  constexpr double kMostRest = 1e-8;    // Of the other axes in a power, before its last squaring.
  SymmetricOf<HalfD> covariances[2 * kVectors];
  of_offsets ? findWideCovariances<true>(tree, points, k, scratch, covariances)
             : findWideCovariances<false>(tree, points, k, scratch, covariances);
  SymmetricOf<HalfD> powers[2 * kVectors];
  HalfD widths[2 * kVectors];
  for (std::size_t v = 0; v < 2 * kVectors; ++v) {
    powers[v] = squared(adjugateOf(covariances[v]));
    const HalfD size = traceOf(squared(covariances[v]));
    widths[v] = traceOf(powers[v]) / (size * size);
  }
  for (int squaring = 0; squaring < kSquarings; ++squaring) {
#pragma GCC unroll 8
    for (SymmetricOf<HalfD>& a : powers) {
      a = squared(scaled(a, 1 / traceOf(a)));
    }
  }
  for (std::size_t v = 0; v < 2 * kVectors; ++v) {
    const std::size_t first = v * kLanes / 2;
    const SymmetricOf<HalfD>& c = covariances[v];
    const XyzOf<HalfD> normal = longestColumn(powers[v]);
    const auto is_sure = (widths[v] > kLeastWidth) & (traceOf(powers[v]) > 1 - kMostRest);
    const HalfD terms[] = {c.xx, c.xy, c.xz, c.yy, c.yz, c.zz};
    for (std::size_t term = 0; term < 6; ++term) {
      store(&planes.covariance[term][first], terms[term]);
    }
    store(&planes.normal[0][first], is_sure != 0 ? normal.x : HalfD{} + NAN);
    store(&planes.normal[1][first], normal.y);
    store(&planes.normal[2][first], normal.z);
  }
}
