// The plane through a neighbourhood. Only the four operations and square roots, which round alike
// on every CPU; Eigen's solvers use trigonometry, and fused multiply-add on ARM.

template <typename Vector>
struct SymmetricOf {
  Vector xx, xy, xz, yy, yz, zz;
};
using Symmetric = SymmetricOf<F>;

template <typename Vector>
PCL_RMS_INLINE Vector traceOf(const SymmetricOf<Vector>& m) {
  return m.xx + m.yy + m.zz;
}

template <typename Vector>
PCL_RMS_INLINE XyzOf<Vector> times(const SymmetricOf<Vector>& m, const XyzOf<Vector>& v) {
  return {dot({m.xx, m.xy, m.xz}, v), dot({m.xy, m.yy, m.yz}, v), dot({m.xz, m.yz, m.zz}, v)};
}

template <typename Vector>
PCL_RMS_INLINE SymmetricOf<Vector> adjugateOf(const SymmetricOf<Vector>& m) {
  return {m.yy * m.zz - m.yz * m.yz, m.xz * m.yz - m.xy * m.zz, m.xy * m.yz - m.xz * m.yy,
          m.xx * m.zz - m.xz * m.xz, m.xy * m.xz - m.xx * m.yz, m.xx * m.yy - m.xy * m.xy};
}

template <typename Vector>
PCL_RMS_INLINE SymmetricOf<Vector> scaled(const SymmetricOf<Vector>& m, Vector factor) {
  return {m.xx * factor, m.xy * factor, m.xz * factor, m.yy * factor, m.yz * factor, m.zz * factor};
}

template <typename Vector>
PCL_RMS_INLINE SymmetricOf<Vector> squared(const SymmetricOf<Vector>& m) {
  const XyzOf<Vector> rows[] = {{m.xx, m.xy, m.xz}, {m.xy, m.yy, m.yz}, {m.xz, m.yz, m.zz}};
  return {dot(rows[0], rows[0]), dot(rows[0], rows[1]), dot(rows[0], rows[2]),
          dot(rows[1], rows[1]), dot(rows[1], rows[2]), dot(rows[2], rows[2])};
}

template <typename Vector>
PCL_RMS_INLINE XyzOf<Vector> longestColumn(const SymmetricOf<Vector>& a) {
  const auto by_y = a.yy >= a.zz;
  const auto by_x = a.xx >= (a.yy > a.zz ? a.yy : a.zz);
  return {by_x != 0 ? a.xx : (by_y != 0 ? a.xy : a.xz),
          by_x != 0 ? a.xy : (by_y != 0 ? a.yy : a.yz),
          by_x != 0 ? a.xz : (by_y != 0 ? a.yz : a.zz)};
}

/// The adjugate's greatest axis is the covariance's least. From its longest column, a few
/// multiplications find it wherever the points are near a plane.
PCL_RMS_INLINE Xyz leastAxis(const Symmetric& a) {
  const Xyz axis = times(a, times(a, longestColumn(a)));
  const F length = root(dot(axis, axis));
  const F diagonal = all(0.57735F);  // For points that span no plane: it favours no axis.
  const F scale = 1 / length;
  const I spans = length > 1e-15F;
  return {spans != 0 ? axis.x * scale : diagonal, spans != 0 ? axis.y * scale : diagonal,
          spans != 0 ? axis.z * scale : diagonal};
}

/// Adds 1, and x, y, z, xx, xy, xz, yy, yz and zz of an offset, in the lanes where it is near.
PCL_RMS_INLINE void addMoments(Xyz d, I near, I& count, F (&sums)[9]) {
  if (kLanes <
      16) {  // With no masked addition, three offsets are cheaper to clear than nine terms.
    d = {F(I(d.x) & near), F(I(d.y) & near), F(I(d.z) & near)};
  }
  const F terms[] = {d.x,       d.y,       d.z,       d.x * d.x, d.x * d.y,
                     d.x * d.z, d.y * d.y, d.y * d.z, d.z * d.z};
#pragma GCC unroll 9
  for (int term = 0; term < 9; ++term) {
    sums[term] = kLanes < 16 ? sums[term] + terms[term]
                             : (near != 0 ? sums[term] + terms[term] : sums[term]);
  }
  count = kLanes < 16 ? count - near : (near != 0 ? count + 1 : count);
}

/// From the means of those nine terms.
template <typename Vector>
PCL_RMS_INLINE SymmetricOf<Vector> covarianceOf(const Vector (&m)[9]) {
  return {m[3] - m[0] * m[0], m[4] - m[0] * m[1], m[5] - m[0] * m[2],
          m[6] - m[1] * m[1], m[7] - m[1] * m[2], m[8] - m[2] * m[2]};
}

/// Whatever the width, a lane meets its neighbours in the order of the grid, and so rounds alike.
PCL_RMS_INLINE void sumMoments(const Block& block, I& count, F (&sums)[9]) {
  const Xyz centre = loadPoints(block.centres);
  const F squared_radius = all(block.radius[0] * block.radius[0]);
  for (const Run* run = block.runs; run != block.runs_end; ++run) {
    for (const Point *other = block.points + run->begin, *end = block.points + run->end;
         other != end; ++other) {
      const Xyz d{other->x - centre.x, other->y - centre.y, other->z - centre.z};
      addMoments(d, dot(d, d) < squared_radius, count, sums);
    }
  }
}

PCL_RMS_INLINE void storePlanes(F count, F (&terms)[9], float radius, std::size_t first,
                                Surfaces& surfaces) {
  const float per_leaf = 2 / radius;
  const F scale = per_leaf / count;
#pragma GCC unroll 9
  for (int term = 0; term < 9; ++term) {
    terms[term] *= term < 3 ? scale : scale * per_leaf;
  }
  const Xyz mean{terms[0], terms[1], terms[2]};
  const Symmetric covariance = covarianceOf(terms);

  const Symmetric adjugate = adjugateOf(covariance);
  const Xyz normal = leastAxis(adjugate);
  const F least = larger(dot(normal, times(covariance, normal)), F{});
  // The other two variances, from their sum and product.
  const F half_sum = (traceOf(covariance) - least) / 2;
  const F product = traceOf(adjugate) - 2 * least * half_sum;
  const F width = larger(half_sum - root(larger(half_sum * half_sum - product, F{})), F{});

  const I exists = (count >= Surfaces::kFewestPoints) & (width > Surfaces::kLeastWidth);
  store(&surfaces.x[first], normal.x);
  store(&surfaces.y[first], normal.y);
  store(&surfaces.z[first], normal.z);
  store(&surfaces.gap[first], dot(mean, normal));
  store(&surfaces.thickness[first], least * count / larger(count - 3, all(1)));
  store(&surfaces.width[first], exists != 0 ? width : F{});
  store(&surfaces.fill[first], width);
  store(&surfaces.count[first], count);
  store(&surfaces.rim[first], dot(mean, mean));
}

inline void fitPlanes(const Block& block, Surfaces& surfaces) {
  I count{};
  F terms[9] = {};
  sumMoments(block, count, terms);
  storePlanes(__builtin_convertvector(count, F), terms, block.radius[0], block.first, surfaces);
}

PCL_RMS_INLINE Xyz loadSums(const Quad& first, std::size_t skipped_floats) {
  const auto* bytes =
      reinterpret_cast<const std::uint8_t*>(&first) + skipped_floats * sizeof(float);
  return loadPoints<Chunk::Layout::Floats>(
      {Chunk::Layout::Floats, bytes, sizeof(Moments), sizeof(float), kLanes}, 0);
}

inline void fitPlanesToSums(const Moments* sums, float radius, std::size_t first,
                            Surfaces& surfaces) {
  for (std::size_t i = 0; i < kMaxLanes; i += kLanes) {
    const Xyz d = loadSums(sums[i].offsets, 0);
    const Xyz squares = loadSums(sums[i].squares, 0);
    const Xyz products = loadSums(sums[i].products, 0);
    F terms[] = {d.x,        d.y,       d.z,        squares.x, products.x,
                 products.z, squares.y, products.y, squares.z};
    storePlanes(loadSums(sums[i].offsets, 3).x, terms, radius, first + i, surfaces);
  }
}
