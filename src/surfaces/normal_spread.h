#pragma once
// How strongly some surfaces constrain a translation in each direction. In plain arithmetic, which
// rounds alike on every CPU; Eigen's does not.

#include <algorithm>
#include <array>
#include <cmath>

#include "kernels/surface.h"

namespace pcl_rms::detail {

/// The weighted sum of n n' over normals n.
class NormalSpread {
 public:
  struct Axis {
    double strength;
    std::array<float, 3> direction;
  };

  void add(const Surfaces& s, std::size_t i, double weight) {
    const std::array<double, 3> n{s.x[i], s.y[i], s.z[i]};
    for (std::size_t a = 0; a < 3; ++a) {
      for (std::size_t b = 0; b < 3; ++b) {
        sum_[a][b] += weight * (n[a] * n[b]);
      }
    }
  }

  /// Its eigenvalues and eigenvectors, the weakest first, by Jacobi's rotations.
  std::array<Axis, 3> axes() const {
    constexpr std::size_t kRotations = 12;
    Matrix m = sum_;
    Matrix axes{{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}};
    for (std::size_t rotation = 0; rotation < kRotations; ++rotation) {
      const std::size_t p = rotation % 3;
      const std::size_t q = (p + 1) % 3;
      const double half = (m[q][q] - m[p][p]) / 2;
      const double length = std::abs(half) + std::sqrt(half * half + m[p][q] * m[p][q]);
      const double tangent = length > 0 ? m[p][q] / std::copysign(length, half) : 0;
      const double cosine = 1 / std::sqrt(1 + tangent * tangent);
      const auto turn = [&](double& a, double& b) {
        const double turned = cosine * (a - tangent * b);
        b = cosine * (b + tangent * a);
        a = turned;
      };
      for (std::size_t k = 0; k < 3; ++k) {
        turn(m[p][k], m[q][k]);
        turn(axes[p][k], axes[q][k]);
      }
      for (std::size_t k = 0; k < 3; ++k) {
        turn(m[k][p], m[k][q]);
      }
    }
    std::array<Axis, 3> sorted{};
    for (std::size_t k = 0; k < 3; ++k) {
      sorted[k] = {m[k][k],
                   {static_cast<float>(axes[k][0]), static_cast<float>(axes[k][1]),
                    static_cast<float>(axes[k][2])}};
    }
    std::sort(sorted.begin(), sorted.end(),
              [](const Axis& a, const Axis& b) { return a.strength < b.strength; });
    return sorted;
  }

 private:
  using Matrix = std::array<std::array<double, 3>, 3>;

  Matrix sum_{};
};

}  // namespace pcl_rms::detail
