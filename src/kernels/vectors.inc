// The compiler's vector types, and the few operations for which they have no operator.

constexpr std::size_t kLanes = PCL_RMS_LANES;
using F = float __attribute__((vector_size(4 * kLanes)));
using I = std::int32_t __attribute__((vector_size(4 * kLanes)));
using U = std::uint32_t __attribute__((vector_size(4 * kLanes)));
using D = double __attribute__((vector_size(8 * kLanes)));
using HalfD = double __attribute__((vector_size(4 * kLanes)));  ///< As wide as F.
using HalfF = float __attribute__((vector_size(2 * kLanes)));
using HalfI = std::int32_t __attribute__((vector_size(2 * kLanes)));
using Quad = float __attribute__((vector_size(16)));
using WideQuad = double __attribute__((vector_size(32)));

#define PCL_RMS_INLINE inline __attribute__((always_inline))

// join: one vector from kLanes / 4 quads. mixLow and mixHigh: within each quad, the first or the
// last two values of a and b in turn. floorOf: beyond 2^29 for whatever is. zeroBits: a bit for
// each lane that is 0. any: whether a comparison holds in some lane.
#if PCL_RMS_LANES == 16
constexpr const char* kName = "AVX-512";
PCL_RMS_INLINE F join(const Quad* q) {
  return _mm512_insertf32x8(_mm512_castps256_ps512(_mm256_set_m128(q[1], q[0])),
                            _mm256_set_m128(q[3], q[2]), 1);
}
// With masks, since GCC 12 takes the others' undefined source for an uninitialized variable.
PCL_RMS_INLINE F mixLow(F a, F b) { return _mm512_maskz_unpacklo_ps(0xFFFF, a, b); }
PCL_RMS_INLINE F mixHigh(F a, F b) { return _mm512_maskz_unpackhi_ps(0xFFFF, a, b); }
PCL_RMS_INLINE F root(F a) { return _mm512_maskz_sqrt_ps(0xFFFF, a); }
PCL_RMS_INLINE I floorOf(F a) {
  return I(_mm512_maskz_cvt_roundps_epi32(-1, a, _MM_FROUND_TO_NEG_INF | _MM_FROUND_NO_EXC));
}
PCL_RMS_INLINE unsigned zeroBits(U a) { return _mm512_testn_epi32_mask(__m512i(a), __m512i(a)); }
PCL_RMS_INLINE bool any(I a) { return _mm512_movepi32_mask(__m512i(a)) != 0; }
#elif PCL_RMS_LANES == 8
constexpr const char* kName = "AVX2";
PCL_RMS_INLINE F join(const Quad* q) { return _mm256_set_m128(q[1], q[0]); }
PCL_RMS_INLINE F mixLow(F a, F b) { return _mm256_unpacklo_ps(a, b); }
PCL_RMS_INLINE F mixHigh(F a, F b) { return _mm256_unpackhi_ps(a, b); }
PCL_RMS_INLINE F root(F a) { return _mm256_sqrt_ps(a); }
PCL_RMS_INLINE I floorOf(F a) { return I(_mm256_cvttps_epi32(_mm256_floor_ps(a))); }
PCL_RMS_INLINE unsigned zeroBits(U a) { return _mm256_movemask_ps(F(a == 0)); }
PCL_RMS_INLINE bool any(I a) { return _mm256_movemask_ps(F(a)) != 0; }
#elif defined(__x86_64__)
constexpr const char* kName = "SSE2";
PCL_RMS_INLINE F join(const Quad* q) { return q[0]; }
PCL_RMS_INLINE F mixLow(F a, F b) { return _mm_unpacklo_ps(a, b); }
PCL_RMS_INLINE F mixHigh(F a, F b) { return _mm_unpackhi_ps(a, b); }
PCL_RMS_INLINE F root(F a) { return _mm_sqrt_ps(a); }
PCL_RMS_INLINE I floorOf(F a) {
  const I whole = I(_mm_cvttps_epi32(a));
  return I(U(whole) + U(__builtin_convertvector(whole, F) > a));
}
PCL_RMS_INLINE unsigned zeroBits(U a) { return _mm_movemask_ps(F(a == 0)); }
PCL_RMS_INLINE bool any(I a) { return _mm_movemask_ps(F(a)) != 0; }
#elif defined(__aarch64__)
constexpr const char* kName = "NEON";
PCL_RMS_INLINE F join(const Quad* q) { return q[0]; }
PCL_RMS_INLINE F mixLow(F a, F b) { return vzip1q_f32(a, b); }
PCL_RMS_INLINE F mixHigh(F a, F b) { return vzip2q_f32(a, b); }
PCL_RMS_INLINE F root(F a) { return vsqrtq_f32(a); }
PCL_RMS_INLINE I floorOf(F a) { return vcvtmq_s32_f32(a); }
PCL_RMS_INLINE unsigned zeroBits(U a) { return vaddvq_u32(U(a == 0) & U{1, 2, 4, 8}); }
PCL_RMS_INLINE bool any(I a) { return vmaxvq_u32(U(a)) != 0; }
#else
constexpr const char* kName = "portable";
PCL_RMS_INLINE F join(const Quad* q) { return q[0]; }
PCL_RMS_INLINE F mixLow(F a, F b) { return F{a[0], b[0], a[1], b[1]}; }
PCL_RMS_INLINE F mixHigh(F a, F b) { return F{a[2], b[2], a[3], b[3]}; }
PCL_RMS_INLINE F root(F a) {
  return F{std::sqrt(a[0]), std::sqrt(a[1]), std::sqrt(a[2]), std::sqrt(a[3])};
}
PCL_RMS_INLINE I floorOf(F a) {
  const I whole = __builtin_convertvector(((a > -1e9F) & (a < 1e9F)) != 0 ? a : F{} + 1e9F, I);
  return whole + (__builtin_convertvector(whole, F) > a);
}
PCL_RMS_INLINE unsigned zeroBits(U a) {
  const U bits = U(a == 0) & U{1, 2, 4, 8};
  return bits[0] | bits[1] | bits[2] | bits[3];
}
PCL_RMS_INLINE bool any(I a) { return (a[0] | a[1] | a[2] | a[3]) != 0; }
#endif

constexpr unsigned kAllLanes = (1U << kLanes) - 1;

template <typename Vector>
PCL_RMS_INLINE Vector load(const void* from) {
  Vector vector;
  std::memcpy(&vector, from, sizeof vector);
  return vector;
}

template <typename Vector>
PCL_RMS_INLINE void store(void* to, Vector vector) {
  std::memcpy(to, &vector, sizeof vector);
}

/// A bit for each lane in which a comparison holds.
PCL_RMS_INLINE unsigned laneBits(I a) {
#if PCL_RMS_LANES == 8
  return _mm256_movemask_ps(F(a));
#else
  return zeroBits(U(a)) ^ kAllLanes;
#endif
}

PCL_RMS_INLINE std::size_t countOf(unsigned lanes) {
  return kLanes == 16 ? kSetBits.counts[lanes & 255] + kSetBits.counts[lanes >> 8]
                      : kSetBits.counts[lanes];
}

/// The lanes of these bits, and then the others.
PCL_RMS_INLINE I chosenFirst(I values, unsigned lanes) {
#if PCL_RMS_LANES == 16
  return I(_mm512_mask_expand_epi32(_mm512_maskz_compress_epi32(lanes, __m512i(values)),
                                    ~0U << countOf(lanes),
                                    _mm512_maskz_compress_epi32(~lanes, __m512i(values))));
#elif PCL_RMS_LANES == 8
  const __m256i places = _mm256_cvtepu16_epi32(load<__m128i>(kSetBits.places[lanes]));
  return I(_mm256_permutevar8x32_epi32(__m256i(values), places));
#else
  const std::uint16_t* places = kSetBits.places[lanes];
  return I{values[places[0]], values[places[1]], values[places[2]], values[places[3]]};
#endif
}

PCL_RMS_INLINE F all(float value) { return value - F{}; }
PCL_RMS_INLINE F magnitude(F a) { return F(U(a) & 0x7FFFFFFF); }
PCL_RMS_INLINE F larger(F a, F b) { return a > b ? a : b; }
PCL_RMS_INLINE F smaller(F a, F b) { return a < b ? a : b; }

/// A point or a direction in each lane.
template <typename Vector>
struct XyzOf {
  Vector x, y, z;
};
using Xyz = XyzOf<F>;

template <typename Vector>
PCL_RMS_INLINE Vector dot(const XyzOf<Vector>& a, const XyzOf<Vector>& b) {
  return a.x * b.x + a.y * b.y + a.z * b.z;
}

PCL_RMS_INLINE F where(I holds, F value) { return F(I(value) & holds); }

/// GCC 12 would convert them two at a time.
PCL_RMS_INLINE HalfD widened(HalfF values) {
#if PCL_RMS_LANES == 16
  return _mm512_maskz_cvtps_pd(0xFF, values);
#elif PCL_RMS_LANES == 8
  return _mm256_cvtps_pd(values);
#else
  return __builtin_convertvector(values, HalfD);
#endif
}

/// The first half of the lanes, or the second.
PCL_RMS_INLINE HalfD widened(F values, std::size_t half) {
  HalfF halves[2];
  store(halves, values);
  return widened(halves[half]);
}

PCL_RMS_INLINE XyzOf<HalfD> widened(const Xyz& p, std::size_t half) {
  return {widened(p.x, half), widened(p.y, half), widened(p.z, half)};
}

/// Else NaN.
PCL_RMS_INLINE F zeroIfFinite(const Xyz& p) { return 0 * p.x + 0 * p.y + 0 * p.z; }

template <Chunk::Layout Layout>
PCL_RMS_INLINE F loadPlane(const Chunk& chunk, std::size_t first, std::size_t axis) {
  const std::uint8_t* from = chunk.x + first * chunk.step + axis * chunk.axis_step;
  if (Layout == Chunk::Layout::FloatPlanes) {
    return load<F>(from);
  }
  D wide;
  std::memcpy(&wide, from, sizeof wide);
  return __builtin_convertvector(wide - chunk.origin[axis], F);
}

/// kLanes of the chunk's points.
template <Chunk::Layout Layout>
PCL_RMS_INLINE Xyz loadPoints(const Chunk& chunk, std::size_t first) {
  if (Layout == Chunk::Layout::FloatPlanes || Layout == Chunk::Layout::DoublePlanes) {
    return {loadPlane<Layout>(chunk, first, 0), loadPlane<Layout>(chunk, first, 1),
            loadPlane<Layout>(chunk, first, 2)};
  }
  const WideQuad origin{chunk.origin[0], chunk.origin[1], chunk.origin[2], 0};
  Quad quads[4][kLanes / 4];
  const std::uint8_t* from = chunk.x + first * chunk.step;
#pragma GCC unroll 16
  for (std::size_t i = 0; i < kLanes; ++i, from += chunk.step) {
    if (Layout == Chunk::Layout::Floats) {
      quads[i % 4][i / 4] = load<Quad>(from);
    } else {
      WideQuad wide;
      std::memcpy(&wide, from, sizeof wide);
      quads[i % 4][i / 4] = __builtin_convertvector(wide - origin, Quad);
    }
  }
  const F rows[] = {join(quads[0]), join(quads[1]), join(quads[2]), join(quads[3])};
  const F even = mixLow(rows[0], rows[2]);
  const F odd = mixLow(rows[1], rows[3]);
  return {mixLow(even, odd), mixHigh(even, odd),
          mixLow(mixHigh(rows[0], rows[2]), mixHigh(rows[1], rows[3]))};
}

PCL_RMS_INLINE Xyz loadPoints(const Point* points) {
  return loadPoints<Chunk::Layout::Floats>(Chunk::of(points, kLanes), 0);
}
