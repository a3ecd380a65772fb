// The kernels in Highway, which includes this file once for each instruction set.

#if !defined(__x86_64__)
// NEON is part of every aarch64 CPU, so there is nothing to choose at run time.
#define HWY_COMPILE_ONLY_STATIC
#define HWY_DISABLED_TARGETS (HWY_SVE | HWY_SVE2 | HWY_SVE_256 | HWY_SVE2_128 | HWY_RVV)
#endif

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/highway.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include "kernels/kernels.h"

HWY_BEFORE_NAMESPACE();
namespace pcl_rms::detail::HWY_NAMESPACE {
#if HWY_TARGET != HWY_SCALAR && HWY_TARGET != HWY_EMU128

namespace hn = hwy::HWY_NAMESPACE;
using Floats = hn::CappedTag<float, kMaxLanes>;
using Words = hn::RebindToUnsigned<Floats>;
using Ints = hn::RebindToSigned<Floats>;
using F = hn::Vec<Floats>;
using U = hn::Vec<Words>;
constexpr Floats kF;
constexpr Words kU;
constexpr Ints kI;
constexpr std::size_t kLanes = hn::MaxLanes(kF);

HWY_INLINE void loadPoints(const Point* points, F& x, F& y, F& z) {
  F unused;
  hn::LoadInterleaved4(kF, &points->x, x, y, z, unused);
}

HWY_INLINE F squaredNorm(F x, F y, F z) { return x * x + y * y + z * z; }

HWY_INLINE U keyField(F cell, int bias) {
  return hn::BitCast(kU, hn::ConvertTo(kI, hn::Floor(cell)) + hn::Set(kI, bias));
}

/// Lattice::key for a vector of points.
template <bool LimitsRange>
HWY_INLINE void storeKeys(const Point* points, const Lattice& lattice, std::uint32_t* low,
                          std::uint32_t* high) {
  F x;
  F y;
  F z;
  loadPoints(points, x, y, z);
  const F cell_x = x * hn::Set(kF, lattice.inverse_leaf[0]);
  const F cell_y = y * hn::Set(kF, lattice.inverse_leaf[1]);
  const F cell_z = z * hn::Set(kF, lattice.inverse_leaf[2]);
  const U field_z = keyField(cell_z, kBiasZ);
  U upper = hn::Or(hn::ShiftLeft<kShiftY - 32>(keyField(cell_y, kBiasXY)),
                   hn::ShiftRight<32 - kShiftZ>(field_z));

  const auto fits = hn::And(hn::And(hn::Abs(cell_x) < hn::Set(kF, kLimitXY),  //
                                    hn::Abs(cell_y) < hn::Set(kF, kLimitXY)),
                            hn::Abs(cell_z) < hn::Set(kF, kLimitZ));
  if (HWY_UNLIKELY(!hn::AllTrue(kF, fits))) {
    const auto finite = hn::And(hn::And(hn::IsFinite(x), hn::IsFinite(y)), hn::IsFinite(z));
    const U mark = hn::IfThenElse(hn::RebindMask(kU, finite), hn::Set(kU, kFarCell),
                                  hn::Set(kU, kNoCandidate));
    upper = hn::IfThenElse(hn::RebindMask(kU, fits), upper, mark);
  }
  if (LimitsRange) {
    const F squared =
        squaredNorm(x - hn::Set(kF, lattice.sensor[0]), y - hn::Set(kF, lattice.sensor[1]),
                    z - hn::Set(kF, lattice.sensor[2]));
    const auto outside =
        hn::Or(squared<hn::Set(kF, lattice.min_squared), squared> hn::Set(kF, lattice.max_squared));
    upper = hn::IfThenElse(hn::RebindMask(kU, outside), hn::Set(kU, kNoCandidate), upper);
  }
  hn::Store(hn::Or(keyField(cell_x, kBiasXY), hn::ShiftLeft<kShiftZ>(field_z)), kU, low);
  hn::Store(upper, kU, high);
}

template <bool LimitsRange>
void storeAllKeys(const Point* points, std::size_t count, const Lattice lattice, ChunkKeys& keys) {
  std::size_t i = 0;
  for (; i + kLanes <= count; i += kLanes) {
    storeKeys<LimitsRange>(points + i, lattice, &keys.low[ChunkKeys::kHistory + i],
                           &keys.high[ChunkKeys::kHistory + i]);
  }
  for (; i < count; ++i) {
    keys.set(i, lattice.key(points[i]));
  }
  for (; i % kLanes != 0; ++i) {
    keys.set(i, std::uint64_t{kNoCandidate} << 32);
  }
}

ChunkMask findCells(const Point* points, std::size_t count, const Lattice& lattice,
                    ChunkKeys& keys) {
  (lattice.limitsRange() ? storeAllKeys<true> : storeAllKeys<false>)(points, count, lattice, keys);

  // Most points share a cell with the same beam's last point. That is the point before in a scan
  // stored by rows, and in one stored by columns it lies a multiple of the beam count back.
  ChunkMask fresh{};
  for (std::size_t i = 0; i < count; i += kLanes) {
    const std::uint32_t* low = &keys.low[ChunkKeys::kHistory + i];
    const std::uint32_t* high = &keys.high[ChunkKeys::kHistory + i];
    const U lower = hn::Load(kU, low);
    const U upper = hn::Load(kU, high);
    auto skip = upper == hn::Set(kU, kNoCandidate);
    for (const std::size_t back : {std::size_t{1}, std::size_t{32}, ChunkKeys::kHistory}) {
      skip = hn::Or(
          skip, hn::And(lower == hn::LoadU(kU, low - back), upper == hn::LoadU(kU, high - back)));
    }
    const auto keep = hn::Or(hn::Not(skip), upper == hn::Set(kU, kFarCell));
    std::array<std::uint8_t, 8> bits{};
    hn::StoreMaskBits(kU, keep, bits.data());
    fresh[i / 64] |= bitCast<std::uint64_t>(bits) << i % 64;
  }
  return fresh;
}

/// NeighbourSum with a centre in each lane, so that nothing is summed across lanes.
template <int Terms>
void sum(const Point* points, const Run* runs, std::size_t run_count, Block& block) {
  F centre_x;
  F centre_y;
  F centre_z;
  loadPoints(block.centres, centre_x, centre_y, centre_z);
  const F radius = hn::Load(kF, block.radius.data());
  const F squared_radius = radius * radius;
  const F bound = hn::Set(kF, 2) * hn::And(radius, hn::BitCast(kF, hn::Set(kI, kExponentBits)));
  const F biases[] = {hn::Set(kF, 3) * bound, hn::Set(kF, 3) * (bound * bound)};

  U count = hn::Zero(kU);
  U sums[Terms];
  for (U& total : sums) {
    total = hn::Zero(kU);
  }
  for (const Run* run = runs; run != runs + run_count; ++run) {
    for (const Point* other = points + run->begin; other != points + run->end; ++other) {
      const F x = hn::Set(kF, other->x) - centre_x;
      const F y = hn::Set(kF, other->y) - centre_y;
      const F z = hn::Set(kF, other->z) - centre_z;
      const auto near = hn::RebindMask(kU, squaredNorm(x, y, z) < squared_radius);
      const auto add = [near](U& total, U value) HWY_ATTR {
#if HWY_TARGET <= HWY_AVX3
        total = hn::IfThenElse(near, total + value, total);  // One masked instruction.
#else
        total = total + hn::IfThenElseZero(near, value);
#endif
      };
      const F values[kMomentTerms] = {x, y, z, x * x, x * y, x * z, y * y, y * z, z * z};
      for (int term = 0; term < Terms; ++term) {
        add(sums[term], hn::BitCast(kU, values[term] + biases[term < kOffsetTerms ? 0 : 1]));
      }
      add(count, hn::Set(kU, 1));
    }
  }
  hn::Store(hn::BitCast(kI, count), kI, block.count.data());
  for (int term = 0; term < Terms; ++term) {
    const U quanta = sums[term] - count * hn::BitCast(kU, biases[term < kOffsetTerms ? 0 : 1]);
    hn::Store(hn::ConvertTo(kF, hn::BitCast(kI, quanta)), kF, block.quanta[term].data());
  }
}

Kernels kernels() {
  return {hwy::TargetName(HWY_TARGET), kLanes, findCells, sum<kOffsetTerms>, sum<kMomentTerms>};
}

#endif
}  // namespace pcl_rms::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace pcl_rms::detail {

std::vector<Kernels> highwayKernels() {
  std::vector<Kernels> found;
#if defined(__x86_64__)
  const std::pair<std::int64_t, Kernels (*)()> targets[] = {{HWY_AVX3, HWY_CHOOSE_AVX3(kernels)},
                                                            {HWY_AVX2, HWY_CHOOSE_AVX2(kernels)},
                                                            {HWY_SSE4, HWY_CHOOSE_SSE4(kernels)},
                                                            {HWY_SSSE3, HWY_CHOOSE_SSSE3(kernels)}};
  for (const auto& [target, make] : targets) {
    if (make != nullptr && (hwy::SupportedTargets() & target) != 0) {
      found.push_back(make());
    }
  }
#elif defined(__aarch64__)
  // Not on 32-bit ARM, whose NEON flushes denormals to zero.
  found.push_back(HWY_STATIC_DISPATCH(kernels)());
#endif
  return found;
}

}  // namespace pcl_rms::detail
#endif
