// What surfaces say about a pose.

inline void findTrust(const Surfaces& s, float* trust) {
  constexpr float kSmooth = 0.03F * 0.03F;  // A squared roughness that halves the trust.
  constexpr float kWide = 0.05F;            // A width that halves it.
  constexpr float kRim = 0.1F;              // A rim that halves it.
  constexpr float kEnoughSpare = 6;         // Points beyond the three that any plane fits.
  for (std::size_t i = 0, end = s.width.size(); i < end; i += kLanes) {
    const F gap = load<F>(&s.gap[i]);
    const F width = load<F>(&s.width[i]);
    const F roughness = load<F>(&s.thickness[i]) + 2 * gap * gap;
    const F support = smaller((load<F>(&s.count[i]) - 3) * (1 / kEnoughSpare), all(1));
    store(trust + i, support * support * (kSmooth * kRim) * width /
                         ((kSmooth + roughness) * (kWide + width) * (kRim + load<F>(&s.rim[i]))));
  }
}

PCL_RMS_INLINE F leverOf(F value, const Pivot& pivot, std::size_t axis) {
  const F lever = (value - pivot.centre[axis]) * pivot.inverse_size;
  return smaller(larger(lever, all(-pivot.longest)), all(pivot.longest));
}

PCL_RMS_INLINE Xyz armsOf(const TrustedSurfaces& scan, std::size_t first) {
  const Xyz p = loadPoints(scan.points + first);
  return {leverOf(p.x, scan.pivot, 0), leverOf(p.y, scan.pivot, 1), leverOf(p.z, scan.pivot, 2)};
}

/// How a point's distance from its plane changes with a translation and a rotation.
struct Row {
  F j[6];
};

PCL_RMS_INLINE Row rowsOf(const TrustedSurfaces& scan, std::size_t first) {
  const Xyz a = armsOf(scan, first);
  const Surfaces& s = scan.surfaces;
  const Xyz n{load<F>(&s.x[first]), load<F>(&s.y[first]), load<F>(&s.z[first])};
  return {{n.x, n.y, n.z, a.y * n.z - a.z * n.y, a.z * n.x - a.x * n.z, a.x * n.y - a.y * n.x}};
}

PCL_RMS_INLINE void addTo(std::array<float, kMaxLanes>& sum, std::size_t first, F value) {
  store(&sum[first % kMaxLanes], load<F>(&sum[first % kMaxLanes]) + value);
}

inline void sumArms(const TrustedSurfaces& scan, Run run, LaneSums<5>& sums) {
  for (std::size_t i = run.begin; i < run.end; i += kLanes) {
    const Xyz arm = armsOf(scan, i);
    const F weight = load<F>(scan.trust + i);
    const F terms[] = {arm.x, arm.y, arm.z, dot(arm, arm), all(1)};
#pragma GCC unroll 5
    for (std::size_t term = 0; term < 5; ++term) {
      addTo(sums[term], i, weight * terms[term]);
    }
  }
}

inline void sumInformation(const TrustedSurfaces& scan, Run run, LaneSums<21>& sums) {
  for (std::size_t i = run.begin; i < run.end; i += kLanes) {
    const Row row = rowsOf(scan, i);
    const F weight = load<F>(scan.trust + i) + scan.floor;
#pragma GCC unroll 6
    for (std::size_t a = 0; a < 6; ++a) {
#pragma GCC unroll 6
      for (std::size_t b = 0; b <= a; ++b) {
        addTo(sums[a * (a + 1) / 2 + b], i, weight * row.j[a] * row.j[b]);
      }
    }
  }
}

inline void scoreRows(const TrustedSurfaces& scan, const std::array<float, 36>& matrix,
                      float* scores) {
  for (std::size_t i = 0, end = scan.surfaces.width.size(); i < end; i += kLanes) {
    const Row row = rowsOf(scan, i);
    F squared{};
#pragma GCC unroll 6
    for (std::size_t a = 0; a < 6; ++a) {
      F product{};
#pragma GCC unroll 6
      for (std::size_t b = 0; b < 6; ++b) {
        product += matrix[6 * a + b] * row.j[b];
      }
      squared += product * product;
    }
    store(scores + i, root((load<F>(scan.trust + i) + scan.floor) * squared));
  }
}
