#pragma once
// The experiments behind docs/results.md.

#include <map>

#include "evaluation/runner.h"

namespace pcl_rms::tools {

/// Of one run.
struct Score : Measures {
  Score(const Run& run, const Poses& truth, const Poses& fine);

  Summary over_five;  ///< The errors over five scans. They and the slips are against `fine`.
};

struct DataSet {
  /// Which runs it has beyond GICP's. Each kind up to Live has those of the kinds before it.
  enum Kind { GicpOnly, Long, Plain, Live, Strays, Noise };

  std::string name;
  std::string source;  ///< A simulated world, or a real sequence.
  Kind kind;
  double leaf = 0.4;
  double icp_map_voxel = 1;
  double max_range = 100;
  bool is_degenerate = false;
  bool is_real = false;
  /// By "pipeline,setting,method", and then by the seed.
  std::map<std::string, std::map<int, Score>> scores{};
};

using Study = std::vector<DataSet>;

inline const std::vector<std::string> kSamplers{"rms", "balanced", "random", kVoxelGridEqual};
inline const std::vector<std::string> kRivals{"voxel", "normal-space", "covariance"};
inline const std::vector<std::string> kSlownesses{"5", "10", "20", "40"};
inline const std::vector<std::string> kLambdas{"0.001", "0.002", "0.007", "0.01"};

struct StudyPlan {
  Path data;        ///< Empty for the simulated worlds alone.
  Path long_drive;  ///< The folder of its scans; empty for none.
  int seeds;
  int frames;  ///< At most, of a run.
  int jobs;
};

Study runStudy(const StudyPlan& plan);

/// Renews the Markdown page's tables, each under its mark, and beside it a plot and every score.
void writeStudy(const Study& study, const Path& page, const std::string& machine);

}  // namespace pcl_rms::tools
