#pragma once
// NDT's score over all points, and the iterations that PCL and ndt_omp make on it.

#include <pcl_rms/detail/point_tree.h>
#include <pcl_rms/detail/registration/outcome.h>

#include <functional>

namespace pcl_rms {
namespace detail {

/// A leaf of the base's VoxelGridCovariance.
struct NdtLeaf {
  std::size_t key;
  int points;
  const double* mean;
  const double* inverse_covariance;
};

struct NdtGrid {
  std::vector<NdtLeaf> leaves;  ///< By their keys.
  CloudView centroids;
  std::array<int, 3> first_cell, cell_counts;
  float leaf;
  int fewest_points;
};

struct NdtCells;
/// Null if there are none.
PCL_RMS_EXPORT std::shared_ptr<const NdtCells> cellsOf(const NdtGrid& grid);

/// The cells in which a point scores: those within the resolution, or so many about its own.
enum class Nearby { Radius, Direct1, Direct7, Direct26, Direct27 };

/// The ends of More and Thuente's interval and a trial: each a step, a value and a slope.
using LineSearch = std::array<double, 9>;

struct NdtSettings {
  Nearby nearby;
  double resolution;
  double d1, d2;  ///< Magnusson's.
  double longest_step, epsilon, turn_epsilon;
  int most_iterations;
  bool is_ndt_omp;                                  ///< It stops by another rule.
  bool searches_line;                               ///< Older PCL and some forks never do.
  std::function<double(LineSearch&)> choose_trial;  ///< The base's own.
  std::function<bool(LineSearch&)> narrow;          ///< Likewise. True if it cannot.
  int threads;
};

struct NdtOutcome : Outcome {
  double score;
};

PCL_RMS_EXPORT NdtOutcome runNdt(const PointTree& source, const NdtCells& cells,
                                 const NdtSettings& settings, const Pose16& guess);

/// For a rehearsal: some dozens of the points that have a cell nearby. Each attempt gets others.
PCL_RMS_EXPORT std::vector<int> pointsInCells(const PointTree& source, const NdtCells& cells,
                                              double resolution, const Pose16& pose, int attempt);
/// How far the scores of one short step differ. It is 1 or more unless they and the steps agree.
PCL_RMS_EXPORT double mismatchOf(const NdtOutcome& theirs, const NdtOutcome& ours);

}  // namespace detail
}  // namespace pcl_rms
