// Verdicts on the paper's claims, worked out from the runs.

#include <algorithm>

#include "cli/table.h"
#include "io/text.h"
#include "study/study.h"

namespace pcl_rms::tools {
namespace {

using Measure = std::function<double(const Measures&)>;

constexpr double kLostMetres = 1;

double error(const Measures& m) { return m.aligned_ape.rmse; }

/// RMS's measure over the least of the rivals', for each data set and pipeline.
std::vector<double> ratios(const Study& study, const std::string& setting,
                           const std::vector<std::string>& rivals, const Measure& measure,
                           bool degenerate_only = false) {
  std::vector<double> all;
  for (const DataSet& data : study) {
    for (const std::string& pipeline : kPipelines) {
      const auto least = [&](const Measure& of) {
        std::vector<double> values(rivals.size());
        std::transform(rivals.begin(), rivals.end(), values.begin(), [&](const std::string& rival) {
          return data.mean(runKey(pipeline, setting, rival), of);
        });
        return *std::min_element(values.begin(), values.end());
      };
      const std::string rms = runKey(pipeline, setting, "rms");
      if ((data.degenerate || !degenerate_only) &&
          std::min(least(error), data.error(rms)) < kLostMetres) {
        all.push_back(data.mean(rms, measure) / least(measure));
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
  const std::vector<std::string> baselines{"voxel", "normal-space", "covariance"};
  std::vector<Row> rows{
      {"RMS is", "in cases", "RMS / best rival", "verdict"},
      verdict("faster",
              ratios(study, "paper", baselines, [](const Measures& m) { return m.total_ms.mean; })),
      verdict("keeping fewer points",
              ratios(study, "paper", baselines, [](const Measures& m) { return m.points.mean; })),
      verdict("more accurate", ratios(study, "paper", baselines, error)),
      verdict("more accurate under degeneracy", ratios(study, "paper", baselines, error, true))};
  for (const int count : kEqualCounts) {
    rows.push_back(verdict("more accurate than chance, " + toText(count) + " points",
                           ratios(study, toText(count), {"random"}, error)));
  }
  return "## Did the paper's claims hold?\n\n"
         "The first four rows set RMS against the best of voxel, normal-space and covariance "
         "sampling at\n"
         "the paper's settings; the others, against `random` at equal counts. A case is a data set "
         "in a\n"
         "pipeline, unless all of those methods were over 1 m off there. The ratio is a geometric "
         "mean. A\n"
         "claim held if it won three quarters of the cases, and did not if it won a quarter or "
         "fewer.\n\n" +
         formatTable(rows) + "\n";
}

}  // namespace pcl_rms::tools
