#include "registration/ndt_cells.h"

#include <limits>

namespace pcl_rms::detail {

std::shared_ptr<const NdtCells> cellsOf(const NdtGrid& grid) {
  const auto result = std::make_shared<NdtCells>();
  std::vector<Point> keys;
  keys.reserve(grid.centroids.size);
  result->cells.reserve(grid.centroids.size);
  for (const NdtLeaf& leaf : grid.leaves) {
    // A leaf with too few points has no covariance and no centroid. One whose covariance failed has
    // -1 points, and a centroid.
    const Eigen::Matrix3f c = Eigen::Matrix3d(leaf.inverse_covariance).cast<float>();
    if (leaf.points >= 0 && (c.array() == 0).all()) {
      continue;
    }
    NdtCell& cell = result->cells.emplace_back();
    for (std::size_t axis = 0; axis < 3; ++axis) {
      cell.mean[axis] = static_cast<float>(leaf.mean[axis]);
      cell.mean_rest[axis] = static_cast<float>(leaf.mean[axis] - cell.mean[axis]);
    }
    cell.inverse_covariance = {c(0, 0), c(0, 1), c(0, 2), c(1, 1), c(1, 2), c(2, 2)};
    if (!c.allFinite()) {  // The base scores nothing in it.
      cell = {{1e9F, 0, 0}, {}, {1, 0, 0, 0, 0, 0}};
    }
    const auto key = static_cast<int>(leaf.key);
    const auto [columns, rows, layers] = grid.cell_counts;
    const auto along = [&](std::size_t axis, int cells) {
      return leaf.points >= grid.fewest_points ? static_cast<float>(grid.first_cell[axis] + cells)
                                               : std::numeric_limits<float>::quiet_NaN();
    };
    keys.push_back({along(0, key % columns), along(1, key / columns % rows),
                    along(2, key / columns / rows), 0});
  }
  CloudView lattice;
  lattice.data = reinterpret_cast<const std::uint8_t*>(keys.data());
  lattice.size = keys.size();
  lattice.point_step = sizeof(Point);
  result->lattice = treeOf(lattice);
  result->centroids = treeOf(grid.centroids);
  result->leaf = grid.leaf;
  return result->lattice && result->centroids && keys.size() == grid.centroids.size ? result
                                                                                    : nullptr;
}

Expansion NdtCells::costNear(const PointTree& source, const NdtSettings& settings,
                             const Eigen::Matrix4d& pose) const {
  const Nearby nearby = settings.nearby;
  // On the lattice, a neighbour across a face is 1 away, and one across a corner the root of 3.
  NdtTerms terms{lattice->view(),
                 cells.data(),
                 leaf,
                 nearby == Nearby::Direct26 ? 0.5F : 0,
                 nearby == Nearby::Direct1   ? 0.5F
                 : nearby == Nearby::Direct7 ? 1.5F
                                             : 3.5F,
                 static_cast<float>(settings.d2)};
  if (nearby == Nearby::Radius) {
    terms.keys = centroids->view();
    terms.leaf = 0;
    terms.squared_reach = static_cast<float>(settings.resolution * settings.resolution);
  }
  return {source, pose, settings.threads,
          [&](const MovedSource& moved, Run buckets, PoseSums& sums) {
            activeKernels().add_ndt_terms(terms, moved, buckets, sums);
          }};
}

std::vector<int> pointsInCells(const PointTree& source, const NdtCells& cells, double resolution,
                               const Pose16& pose, int attempt) {
  // Steps of the golden ratio spread evenly through the tree, wherever they stop.
  constexpr std::uint32_t kGolden = 0x9E3779B9;
  const Eigen::Affine3f motion(matrixOf(pose).cast<float>());
  std::vector<int> chosen;
  std::vector<int> found;
  std::vector<float> squares;
  std::uint32_t place = kGolden / 7 * attempt;
  for (std::size_t tries = 0; tries < 16 * kRehearsedByNdt && chosen.size() < kRehearsedByNdt;
       ++tries) {
    const Point p = source[std::uint64_t{place += kGolden} * sizeOf(source) >> 32];
    const Eigen::Vector3f moved = motion * Eigen::Vector3f(p.x, p.y, p.z);
    if (findWithin(*cells.centroids, moved.data(), resolution / 2, 1, false, found, squares) > 0) {
      chosen.push_back(p.index);
    }
  }
  return chosen;
}

}  // namespace pcl_rms::detail
