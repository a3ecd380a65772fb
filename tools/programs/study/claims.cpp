// Verdicts on the paper's claims, worked out from the runs.

#include <algorithm>

#include "cli/table.h"
#include "cli/text.h"
#include "programs/study/study.h"

namespace pcl_rms::tools {
namespace {

/// RMS's measure over the least of the rivals', for each data set and pipeline.
std::vector<double> ratios(const Study& study, const std::string& setting,
                           const std::vector<std::string>& rivals, double Score::*measure,
                           bool degenerate_only = false) {
  std::vector<double> all;
  for (const char* pipeline : {"icp", "loam"}) {
    for (const DataSet* data : trackedData(study, pipeline)) {
      double least = HUGE_VAL;
      for (const std::string& rival : rivals) {
        least = std::min(least, data->scores.at(runKey(pipeline, setting, rival)).*measure);
      }
      if (data->degenerate || !degenerate_only) {
        all.push_back(data->scores.at(runKey(pipeline, setting, "rms")).*measure / least);
      }
    }
  }
  return all;
}

Row verdict(const std::string& claim, const std::vector<double>& values) {
  const std::size_t wins =
      std::count_if(values.begin(), values.end(), [](double r) { return r < 1; });
  return {claim, toText(wins) + " of " + toText(values.size()), fixed(geometricMean(values), 2),
          4 * wins >= 3 * values.size() ? "held"
          : 4 * wins > values.size()    ? "mixed"
                                        : "did not hold"};
}

}  // namespace

std::string claimsSection(const Study& study) {
  std::vector<Row> rows{
      {"RMS is", "in cases", "RMS / best rival", "verdict"},
      verdict("faster", ratios(study, "paper", kPaperBaselines, &Score::milliseconds)),
      verdict("keeping fewer points", ratios(study, "paper", kPaperBaselines, &Score::points)),
      verdict("more accurate", ratios(study, "paper", kPaperBaselines, &Score::ape)),
      verdict("more accurate under degeneracy",
              ratios(study, "paper", kPaperBaselines, &Score::ape, true))};
  for (const int count : {kCounts.front(), kCounts.back()}) {
    rows.push_back(verdict("more accurate than chance, " + toText(count) + " points",
                           ratios(study, toText(count), {"random"}, &Score::ape)));
  }
  return "## Did the paper's claims hold?\n\n"
         "The first four rows set RMS against the best of voxel, normal-space and covariance "
         "sampling at\n"
         "the paper's settings; the others, against `random` at equal counts. A case is a data set "
         "in `icp`\n"
         "or `loam`, and accuracy is the aligned APE. The ratio is a geometric mean. A claim held "
         "if it won\n"
         "three quarters of the cases, and did not if it won a quarter or fewer.\n\n" +
         formatTable(rows) + "\n";
}

}  // namespace pcl_rms::tools
