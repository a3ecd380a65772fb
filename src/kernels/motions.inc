// The weight of each surface, and where their middle lies.

inline void findWeights(const Surfaces& s, float* weights) {
  constexpr float kSmooth = 0.03F * 0.03F;  // A squared roughness that halves the weight.
  constexpr float kWide = 0.05F;            // A width that halves it.
  constexpr float kRim = 0.1F;              // A rim that halves it.
  constexpr float kEnoughSpare = 6;         // Points beyond the three that any plane fits.
  for (std::size_t i = 0, end = s.width.size(); i < end; i += kLanes) {
    const F gap = load<F>(&s.gap[i]);
    const F width = load<F>(&s.width[i]);
    const F roughness = load<F>(&s.thickness[i]) + 2 * gap * gap;
    const F support = smaller((load<F>(&s.count[i]) - 3) * (1 / kEnoughSpare), all(1));
    store(weights + i, support * support * (kSmooth * kRim) * width /
                           ((kSmooth + roughness) * (kWide + width) * (kRim + load<F>(&s.rim[i]))));
  }
}

PCL_RMS_INLINE F leverOf(F value, const Pivot& pivot, std::size_t axis) {
  const F lever = (value - pivot.centre[axis]) * pivot.inverse_size;
  return smaller(larger(lever, all(-pivot.longest)), all(pivot.longest));
}

PCL_RMS_INLINE Xyz leversOf(const WeightedSurfaces& scan, std::size_t first) {
  const Xyz p = loadPoints(scan.points + first);
  return {leverOf(p.x, scan.pivot, 0), leverOf(p.y, scan.pivot, 1), leverOf(p.z, scan.pivot, 2)};
}

PCL_RMS_INLINE void addTo(std::array<float, kMaxLanes>& sum, std::size_t first, F value) {
  store(&sum[first % kMaxLanes], load<F>(&sum[first % kMaxLanes]) + value);
}

inline void sumLevers(const WeightedSurfaces& scan, Run run, LaneSums<5>& sums) {
  for (std::size_t i = run.begin; i < run.end; i += kLanes) {
    const Xyz lever = leversOf(scan, i);
    const F weight = load<F>(scan.weights + i);
    const F terms[] = {lever.x, lever.y, lever.z, dot(lever, lever), all(1)};
#pragma GCC unroll 5
    for (std::size_t term = 0; term < 5; ++term) {
      addTo(sums[term], i, weight * terms[term]);
    }
  }
}
