#pragma once
// The experiments behind docs/results.md.

#include <functional>
#include <map>
#include <string>
#include <vector>

#include "cli/table.h"
#include "evaluation/pairwise.h"

namespace pcl_rms::tools {

/// Of one run, or the mean over the seeds. Errors are in millimetres.
struct Score {
  double error = 0;  ///< Over five scans, against the truth or a finer run.
  double ape = 0;    ///< Aligned, against the data set's poses.
  double milliseconds = 0;
  double points = 0;
};

struct DataSet {
  std::string name;
  std::string world;  ///< Empty for real data.
  int frames;         ///< 0 for all.
  bool degenerate;
  bool narrow;  ///< Indoors, where the leaves are smaller.
  double leaf;
  double icp_map_voxel;
  double min_range;
  double max_range;
  std::map<std::string, Score> scores;   ///< By runKey.
  std::vector<PairwiseResult> pairwise;  ///< Of every seed.
};

using Study = std::vector<DataSet>;

inline const std::vector<std::string> kPipelines{"gicp", "loam", "icp"};
/// Those that are set against VoxelGrid, each at every count.
inline const std::vector<std::string> kCompared{"balanced", "rms", "random", kVoxelGridEqual};
inline const std::vector<int> kCounts{300, 700, kUsualCount};
inline const std::vector<std::string> kPaperBaselines{"voxel", "normal-space", "covariance"};
constexpr int kPairCount = 300;
/// An aligned APE above this means that a run lost its way.
constexpr double kLostMillimetres = 300;

/// `setting` is a count, "all", "paper", or "neighbours" for GICP without handed covariances.
inline std::string runKey(const std::string& pipeline, const std::string& setting,
                          const std::string& method) {
  return pipeline + " " + setting + " " + method;
}

struct StudyPlan {
  Path data;  ///< Empty for the simulated worlds alone.
  int seeds = 2;
  int frames = 0;  ///< At most, of a simulated run; 0 for no limit.
  int jobs = 1;
};

Study runStudy(const StudyPlan& plan);

double geometricMean(const std::vector<double>& values);
/// The data sets on which VoxelGrid does not lose its way in this pipeline.
std::vector<const DataSet*> trackedData(const Study& study, const std::string& pipeline);

// The parts of the page, in Markdown.
std::string answerSection(const Study& study);
/// Writes a plot for each pipeline beside the page.
std::string plotSection(const Study& study, const Path& page);
std::string claimsSection(const Study& study);
std::string tableSections(const Study& study);

}  // namespace pcl_rms::tools
