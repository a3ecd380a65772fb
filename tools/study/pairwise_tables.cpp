#include <algorithm>
#include <limits>

#include "cli/table.h"
#include "io/text.h"
#include "study/study.h"

namespace pcl_rms::tools {
namespace {

/// BalancedSampling was designed on this sequence and on seed 101 of the worlds.
const std::string kDesignData = "kitti_00";

struct Question {
  Metric metric;
  std::vector<int> counts;
  bool from_truth = false;  ///< Then only the simulated worlds, whose poses are exact.
};

PoseDistance distance(const DataSet& data, const std::string& method, Metric metric, int count,
                      bool from_truth) {
  PoseDistance mean;
  for (const Outcome& outcome : data.outcomes) {
    for (const PairwiseResult& r : outcome.pairwise) {
      if (r.method == method && r.metric == metric && r.count == count) {
        const PoseDistance& d = from_truth ? r.from_truth : r.from_all_points;
        mean.millimetres += d.millimetres / static_cast<double>(data.outcomes.size());
        mean.milliradians += d.milliradians / static_cast<double>(data.outcomes.size());
      }
    }
  }
  return mean;
}

/// The geometric mean over the counts and the data that played no part in the design.
PoseDistance overall(const Study& study, const std::string& method, const Question& question) {
  std::vector<double> translations;
  std::vector<double> rotations;
  for (const DataSet& data : study) {
    for (const int count : question.counts) {
      if (question.from_truth ? data.simulated : data.name != kDesignData) {
        const PoseDistance d = distance(data, method, question.metric, count, question.from_truth);
        translations.push_back(d.millimetres);
        rotations.push_back(d.milliradians);
      }
    }
  }
  return {geometricMean(translations), geometricMean(rotations)};
}

std::string cell(const PoseDistance& d) {
  return significant(d.millimetres, 2) + " / " + significant(d.milliradians, 2);
}

Row target(const std::string& name, double ratio, double bound) {
  return {name, fixed(ratio, 3), fixed(bound, 1), ratio <= bound ? "met" : "missed"};
}

void addPairwiseTargets(const Study& study, bool from_truth, std::vector<Row>& rows) {
  for (const auto& [part, member] : {std::pair("translation", &PoseDistance::millimetres),
                                     {"rotation", &PoseDistance::milliradians}}) {
    const auto of = [&, value = member](const std::string& method, Metric metric) {
      return overall(study, method, {metric, PairwiseSettings().counts, from_truth}).*value;
    };
    double best_other = std::numeric_limits<double>::infinity();
    for (const std::string& method : methodNames()) {
      best_other = method == "balanced" ? best_other
                                        : std::min(best_other, of(method, Metric::PointToPlane));
    }
    const std::string name =
        part + std::string(from_truth ? " from the truth" : " from all points");
    const double plane = of("balanced", Metric::PointToPlane);
    rows.push_back(target(name + ", point-to-plane, over RMS's",
                          plane / of("rms", Metric::PointToPlane), 0.6));
    rows.push_back(
        target(name + ", point-to-plane, over the best other's", plane / best_other, 0.8));
    rows.push_back(target(name + ", point-to-point, over RMS's",
                          of("balanced", Metric::PointToPoint) / of("rms", Metric::PointToPoint),
                          1));
  }
}

}  // namespace

std::string pairwiseSection(const Study& study) {
  constexpr int kShownCount = 300;
  std::string text =
      "## Pairs of scans\n\n"
      "How far the pose from a sample lies from the pose from all voxelized points, or from the "
      "exact\n"
      "pose of a simulated pair, in mm / mrad ([method](tools.md#pcl_rms_pairwise)): 16 pairs of "
      "each "
      "simulated run, and every\npair of a real one. `balanced` was designed on kitti_00 and on "
      "seed 101 of "
      "the worlds, so the\ngeometric means over data sets leave kitti_00 out.\n\n";
  for (const Metric metric : kMetrics) {
    std::vector<Row> means{{nameOf(metric)}};
    std::vector<Row> each{{nameOf(metric) + (", " + toText(kShownCount))}};
    for (const std::string& method : methodNames()) {
      means.push_back({method});
      each.push_back({method});
      for (const bool from_truth : {false, true}) {
        for (const int count : PairwiseSettings().counts) {
          means[0].resize(means.back().size());
          means[0].push_back(toText(count) + (from_truth ? ", truth" : ", all"));
          means.back().push_back(cell(overall(study, method, {metric, {count}, from_truth})));
        }
      }
      for (const DataSet& data : study) {
        each[0].resize(each.back().size());
        each[0].push_back(data.name);
        each.back().push_back(cell(distance(data, method, metric, kShownCount, false)));
      }
    }
    text += formatTable(means) + "\n" + formatTable(each) + "\n";
  }
  return text;
}

std::string balancedSection(const Study& study) {
  std::vector<Row> rows{{"balanced", "ratio", "target", "verdict"}};
  addPairwiseTargets(study, false, rows);
  addPairwiseTargets(study, true, rows);
  std::vector<std::pair<double, std::string>> pipelines;
  for (const std::string& pipeline : kPipelines) {
    std::vector<double> ratios;
    for (const DataSet& data : study) {
      for (const int count : data.degenerate ? kEqualCounts : std::vector<int>()) {
        ratios.push_back(data.error(runKey(pipeline, toText(count), "balanced")) /
                         data.error(runKey(pipeline, toText(count), "rms")));
      }
    }
    pipelines.emplace_back(geometricMean(ratios),
                           "APE in corridors and hall, " + pipeline + ", over RMS's");
  }
  std::sort(pipelines.begin(), pipelines.end());
  rows.push_back(target(pipelines[0].second, pipelines[0].first, 0.6));
  rows.push_back(target(pipelines[1].second, pipelines[1].first, 1));
  return "## Balanced sampling against its targets\n\n"
         "At equal counts, as geometric means over the counts and the data sets of the tables "
         "below.\n\n" +
         formatTable(rows) + "\n";
}

}  // namespace pcl_rms::tools
