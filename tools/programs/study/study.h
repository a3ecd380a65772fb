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
  double slips = 0;       ///< Against the same poses as the error.
  double worst_step = 0;  ///< Its error.
  Poses poses;            ///< Of the first seed.
};

struct DataSet {
  std::string name;
  std::string world;  ///< Empty for real data.
  double leaf = 0.4;
  double icp_map_voxel = 1;
  double min_range = 0.5;
  double max_range = 100;
  bool degenerate = false;
  int frames = 0;          ///< 0 for all.
  bool only_gicp = false;  ///< The other pipelines would take long, or need a spinning sensor.
  double path_metres = 0;
  std::map<std::string, Score> scores{};   ///< By runKey.
  std::vector<PairwiseResult> pairwise{};  ///< Of every seed.

  /// Indoors, where GICP's leaf and map are finer too.
  bool isNarrow() const { return leaf < 0.3; }
};

using Study = std::vector<DataSet>;

inline const std::vector<std::string> kPipelines{"gicp", "loam", "icp"};
/// Those that are set against VoxelGrid, each at every count.
inline const std::vector<std::string> kCompared{"balanced", "rms", "random", kVoxelGridEqual};
inline const std::vector<int> kCounts{300, 700, kUsualCount};
inline const std::vector<std::string> kPaperBaselines{"voxel", "normal-space", "covariance"};
/// Losing the pose is chaotic, so it is counted at several counts near the usual one.
inline const std::vector<int> kNearCounts{1300, kUsualCount, 1700};
inline const std::vector<std::string> kSamplers{"balanced", "rms", "random"};
constexpr int kPairCount = 300;

/// `setting` is a count, "all", "auto", "paper", or "neighbours" for GICP without handed
/// covariances.
inline std::string runKey(const std::string& pipeline, const std::string& setting,
                          const std::string& method) {
  return pipeline + " " + setting + " " + method;
}

struct StudyPlan {
  Path data;        ///< Empty for the simulated worlds alone.
  Path long_drive;  ///< The folder of its scans; empty for none.
  int seeds = 2;
  int frames = 0;  ///< At most, of a simulated run; 0 for no limit.
  int jobs = 1;
};

Study runStudy(const StudyPlan& plan);

double geometricMean(const std::vector<double>& values);
/// The data sets on which VoxelGrid does not lose its way in this pipeline: it stays within 0.5 m,
/// or 0.2 % of the path.
std::vector<const DataSet*> trackedData(const Study& study, const std::string& pipeline);

// The parts of the page, in Markdown.
std::string answerSection(const Study& study);
/// Writes a plot for each pipeline beside the page.
std::string plotSection(const Study& study, const Path& page);
/// Writes a plot of the longest path beside the page.
std::string poseSection(const Study& study, const Path& page);
std::string leafSection(const Study& study);
std::string claimsSection(const Study& study);
/// Writes every score beside the page.
std::string dataSection(const Study& study, const Path& page);

}  // namespace pcl_rms::tools
