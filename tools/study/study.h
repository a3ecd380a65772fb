#pragma once
// The experiments behind docs/results.md.

#include <functional>
#include <map>
#include <string>
#include <vector>

#include "odometry/pairwise.h"

namespace pcl_rms::tools {

/// What one sequence gave.
struct Outcome {
  std::map<std::string, Measures> runs;  ///< By runKey.
  std::vector<PairwiseResult> pairwise;
};

struct DataSet {
  /// The mean of a run's measure over the sequences.
  double mean(const std::string& key, const std::function<double(const Measures&)>& measure) const;
  /// The mean aligned APE, as RMSE in metres.
  double error(const std::string& key) const;

  std::string name;
  bool simulated;
  bool degenerate;
  double leaf;
  double icp_map_voxel;
  double min_range;
  double max_range;
  std::vector<Outcome> outcomes;  ///< One for each seed; one for a real sequence.
};

using Study = std::vector<DataSet>;

inline const std::vector<std::string> kPipelines{"icp", "loam"};
inline const std::vector<int> kEqualCounts{300, 1500};
/// The paper's study: lambda, APE in metres, compression in percent.
inline const std::vector<std::array<double, 3>> kPaperLambdaStudy{
    {0.001, 0.31, 95.3}, {0.002, 0.22, 97.0}, {0.003, 0.25, 97.8}, {0.004, 0.24, 98.2},
    {0.005, 0.27, 98.5}, {0.007, 0.29, 98.9}, {0.01, 0.43, 99.2}};

/// `setting` is "paper", "scan" (the same with the map from the scan), a count or a lambda.
inline std::string runKey(const std::string& pipeline, const std::string& setting,
                          const std::string& method) {
  return pipeline + " " + setting + " " + method;
}

struct StudyPlan {
  Path data;  ///< Empty for the simulated worlds alone.
  int seeds = 3;
  int frames = 0;  ///< 0 for each world's whole path.
  int jobs = 1;
};

Study runStudy(const StudyPlan& plan);

// The parts of the page, in Markdown.
std::string dataSection(const Study& study);
std::string claimsSection(const Study& study);
std::string odometrySections(const Study& study);
std::string pairwiseSection(const Study& study);
std::string balancedSection(const Study& study);

double geometricMean(const std::vector<double>& values);

}  // namespace pcl_rms::tools
