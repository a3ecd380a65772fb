#include <pcl_rms/detail/balanced.h>

#include <cmath>
#include <utility>

#include "state.h"
#include "steps/information.h"
#include "steps/systematic_draw.h"

namespace pcl_rms::detail {
namespace {

constexpr double kLongestLever = 10;  // In sizes of the scan.

/// The inverse by Gauss-Jordan elimination, damped so that a degenerate scan has one too.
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
void scorePoints(const Point* points, const Buffer<Surface>& surfaces, double floor,
                 Buffer<float>& scores) {
  const Pivot pivot(points, surfaces);
  const Matrix6 covariance =
      poseCovariance(pivot.information(points, surfaces, floor, kLongestLever));
  Vector6 relative{};
  for (std::size_t a = 0; a < 6; ++a) {
    const std::size_t first = a / 3 * 3;
    relative[a] = 1 / (covariance[first][first] + covariance[first + 1][first + 1] +
                       covariance[first + 2][first + 2]);
  }
  scores.resize(surfaces.size());
  for (std::size_t i = 0; i < surfaces.size(); ++i) {
    const Vector6 row = pivot.row(points[i], surfaces[i], kLongestLever);
    Vector6 shift{};
    for (std::size_t a = 0; a < 6; ++a) {
      for (std::size_t b = 0; b < 6; ++b) {
        shift[b] += covariance[a][b] * row[a];
      }
    }
    double gain = 0;
    for (std::size_t a = 0; a < 6; ++a) {
      gain += relative[a] * shift[a] * shift[a];
    }
    scores[i] = std::sqrt(static_cast<float>((surfaces[i].trust + floor) * gain));
  }
}

}  // namespace

void sampleBalanced(const Job& job, int count) {
  State& state = voxelize(job);
  if (state.voxels.empty()) {
    return;
  }
  const Radius radius(job.settings);
  state.grid.build(state.voxels, radius.least);
  findSurfaces(state.grid, radius, job.settings.threads, state.surfaces);

  // A large share of the scan cannot be all clean points, so it is drawn more evenly.
  const std::size_t wanted = limitedCount(count, state.voxels.size(), job.settings);
  const double share = static_cast<double>(wanted) / static_cast<double>(state.voxels.size());
  scorePoints(state.grid.points(), state.surfaces, 1e-4 + 0.5 * share * share, state.scores);

  drawSystematically(state.scores, wanted, state.weights, state.sample);
  for (int& position : state.sample) {
    position = state.grid.points()[position].index;
  }
  finishRun(state);
}

}  // namespace pcl_rms::detail
