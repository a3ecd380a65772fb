#include <pcl_rms/detail/balanced.h>

#include <cmath>
#include <utility>

#include "run.h"
#include "steps/information.h"
#include "steps/systematic_draw.h"

namespace pcl_rms::detail {
namespace {

struct BalancedSteps {
  Buffer<float> trust;
  Buffer<float> scores;
  SystematicDraw draw;
};

/// The inverse by Gauss-Jordan elimination, damped so that a degenerate scan has one too. In plain
/// loops, so that every CPU rounds alike.
Matrix6 poseCovariance(Matrix6 m) {
  const double damping = 1e-5 * (m[0][0] + m[1][1] + m[2][2]);
  for (std::size_t k = 0; k < 6; ++k) {
    const double pivot = std::exchange(m[k][k], 1) + damping;
    for (double& value : m[k]) {
      value /= pivot;
    }
    for (std::size_t row = 0; row < 6; ++row) {
      const double factor = row == k ? 0 : std::exchange(m[row][k], 0);
      for (std::size_t column = 0; column < 6; ++column) {
        m[row][column] -= factor * m[k][column];
      }
    }
  }
  return m;
}

/// A point's score is the root of what it takes off the pose's variance, translation and rotation
/// each counted relative to the whole scan's. Drawing by it makes the sum of the two least.
void scorePoints(const TrustedSurfaces& scan, Buffer<float>& scores) {
  const Matrix6 covariance = poseCovariance(informationOf(scan));
  std::array<float, 36> relative{};
  for (std::size_t a = 0; a < 6; ++a) {
    const std::size_t first = a / 3 * 3;
    const double deviation = std::sqrt(covariance[first][first] + covariance[first + 1][first + 1] +
                                       covariance[first + 2][first + 2]);
    for (std::size_t b = 0; b < 6; ++b) {
      relative[6 * a + b] = static_cast<float>(covariance[a][b] / deviation);
    }
  }
  scores.resize(scan.surfaces.width.size());
  activeKernels().score_rows(scan, relative, scores.data());
}

}  // namespace

void sampleBalanced(const Job& job, int count) {
  auto& [trust, scores, draw] = ownSteps<BalancedSteps>(job);
  const Voxels& voxels = voxelize(job);
  if (voxels.points.empty()) {
    return;
  }
  const SurfaceFinder& finder = surfacesOf(job.workspace);
  TrustedSurfaces scan = weighSurfaces(finder, voxels.leaf, trust);

  // A large share of the scan cannot be all clean points, so it is drawn more evenly.
  const std::size_t wanted = limitedCount(count, finder.size(), job.settings);
  const float share = static_cast<float>(wanted) / static_cast<float>(finder.size());
  scan.floor = 1e-4F + 0.5F * share * share;
  scorePoints(scan, scores);

  Positions& picks = draw.draw(scores.data(), finder.size(), wanted);
  for (int& pick : picks) {
    pick = finder.points()[pick].index;
  }
  keep(job, picks);
}

}  // namespace pcl_rms::detail
