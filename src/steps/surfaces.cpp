// Only the four operations and square roots, which round alike on every CPU. Eigen's solvers use
// trigonometry, and fused multiply-add on ARM.

#include "steps/surfaces.h"

#include <algorithm>
#include <cmath>

namespace pcl_rms::detail {
namespace {

using Vector = std::array<float, 3>;

float dot(const Vector& a, const Vector& b) { return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]; }

struct Symmetric {
  float trace() const { return xx + yy + zz; }
  Vector operator*(const Vector& v) const {
    return {dot({xx, xy, xz}, v), dot({xy, yy, yz}, v), dot({xz, yz, zz}, v)};
  }
  Symmetric adjugate() const {
    return {yy * zz - yz * yz, xz * yz - xy * zz, xy * yz - xz * yy,
            xx * zz - xz * xz, xy * xz - xx * yz, xx * yy - xy * xy};
  }

  float xx, xy, xz, yy, yz, zz;
};

/// The adjugate's greatest axis is the covariance's least. From its longest column, a few
/// multiplications find it wherever the points are near a plane.
Vector leastAxis(const Symmetric& a) {
  const Vector column = a.xx >= std::max(a.yy, a.zz) ? Vector{a.xx, a.xy, a.xz}
                        : a.yy >= a.zz               ? Vector{a.xy, a.yy, a.yz}
                                                     : Vector{a.xz, a.yz, a.zz};
  const Vector axis = a * (a * column);
  const float length = std::sqrt(dot(axis, axis));
  constexpr float kDiagonal = 0.57735F;  // For points that span no plane: it favours no axis.
  return length > 1e-15F ? Vector{axis[0] / length, axis[1] / length, axis[2] / length}
                         : Vector{kDiagonal, kDiagonal, kDiagonal};
}

/// From the mean offset and the covariance of `count` points, in leaves.
Surface fit(const Vector& mean, const Symmetric& covariance, float count) {
  constexpr float kSmooth = 0.03F * 0.03F;  // A squared roughness that halves the trust.
  constexpr float kWide = 0.05F;            // A variance across the surface that halves it.
  constexpr float kRim = 0.1F;              // A squared mean offset that halves it.
  constexpr float kEnoughSpare = 6;         // Points beyond the three that any plane fits.

  const Symmetric adjugate = covariance.adjugate();
  const Vector normal = leastAxis(adjugate);
  const float thickness = std::max(0.0F, dot(normal, covariance * normal));
  // The other two variances, from their sum and product.
  const float half_sum = (covariance.trace() - thickness) / 2;
  const float product = adjugate.trace() - 2 * thickness * half_sum;
  const float width =
      std::max(0.0F, half_sum - std::sqrt(std::max(0.0F, half_sum * half_sum - product)));

  const float spare = std::max(0.0F, count - 3);
  const float off_plane = dot(mean, normal);
  const float roughness = thickness * count / std::max(1.0F, spare) + 2 * off_plane * off_plane;
  const float support = std::min(1.0F, spare / kEnoughSpare);
  return {normal, support * support * kSmooth * width * kRim /
                      ((kSmooth + roughness) * (kWide + width) * (kRim + dot(mean, mean)))};
}

}  // namespace

void findSurfaces(const NeighbourGrid& grid, const Radius& radius, int threads,
                  Buffer<Surface>& surfaces) {
  const float bound = offsetBound(radius.least) / (radius.least / 2);  // In leaves.
  surfaces.resize(grid.size());
  sumNeighbourhoods<kMomentTerms>(
      grid, radius, threads, [&](const Block& block, std::size_t lanes) {
        for (std::size_t i = 0; i < lanes; ++i) {
          const auto count = static_cast<float>(block.count[i]);
          const float scale = bound / kQuantaPerBound / count;
          const Vector mean{block.quanta[0][i] * scale, block.quanta[1][i] * scale,
                            block.quanta[2][i] * scale};
          const auto moment = [&](int term, int a, int b) {
            return block.quanta[term][i] * (scale * bound) - mean[a] * mean[b];
          };
          const Symmetric covariance{moment(3, 0, 0), moment(4, 0, 1), moment(5, 0, 2),
                                     moment(6, 1, 1), moment(7, 1, 2), moment(8, 2, 2)};
          surfaces[block.centres - grid.points() + i] = fit(mean, covariance, count);
        }
      });
}

}  // namespace pcl_rms::detail
