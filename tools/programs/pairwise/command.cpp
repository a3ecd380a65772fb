#include <iostream>

#include "cli/progress.h"
#include "cli/table.h"
#include "cli/text.h"
#include "evaluation/pairwise.h"
#include "evaluation/reference.h"
#include "sampling/advice.h"
#include "sampling/method_flags.h"
#include "sequence/sequence_flags.h"

namespace pcl_rms::tools {
namespace {

int pairwise(const Arguments& arguments) {
  const std::vector<MethodSpec> methods = methodSpecs(
      arguments, arguments.list("method", join(methodNames(Methods::WithVoxelGrid), ",")),
      {"min-range", "max-range"}, Methods::WithVoxelGrid);
  for (const std::string flag :
       {"points", "min-points", "max-points", "lambda", "sampling-ratio"}) {
    if (arguments.has(flag)) {
      throw std::invalid_argument("--" + flag + " has no effect here: --counts sets the points");
    }
  }
  PairwiseSettings settings;
  settings.pairs = arguments.integer("pairs", 16, 1, 1'000'000);
  settings.odometry = odometrySettings(arguments);
  settings.guess_metres = arguments.number("guess-metres", 0, 0, 1000);
  settings.guess_degrees = arguments.number("guess-degrees", 0, 0, 180);
  settings.counts.clear();
  for (const std::string& count : arguments.list("counts", "150,300,1500")) {
    settings.counts.push_back(Arguments({{"counts", count}}).integer("counts", 0, 6, 100'000'000));
  }
  arguments.noteUnless(arguments.has("ground-truth"), "calib", "--ground-truth");
  Sequence sequence = sequenceFrom(arguments, "SCANS", true);
  if (!sequence.truth.empty()) {
    sequence = sequence.part(sequence.first_true, sequence.truth.size());
    if (const auto why = whyNotOriented(sequence, settings.odometry)) {
      std::cerr << "warning: the ground truth is not used, since " << *why << "\n";
      sequence.truth.clear();
    }
  }

  Notes notes;
  for (const MethodSpec& method : methods) {
    adviseOnLeaf(
        readSensorScan(sequence, 0),
        method.withCount(*std::max_element(settings.counts.begin(), settings.counts.end())), notes);
  }
  warn(notes);

  std::vector<Row> table{{"method", "metric", "points", "from all points (mm)", "(mrad)"}};
  if (!sequence.truth.empty()) {
    table[0].insert(table[0].end(), {"from the truth (mm)", "(mrad)"});
  }
  table[0].emplace_back("lost (%)");
  {
    Progress progress(std::min(settings.pairs, sequence.names.size() - 1));
    for (const auto& r : measurePairwise(sequence, methods, settings, [&] { progress.step(); })) {
      if (r.method == kVoxelGrid && r.count != settings.counts[0]) {
        continue;  // It keeps all its voxels, whatever the count.
      }
      table.push_back({r.method, nameOf(r.metric), fixed(r.points, 0),
                       fixed(r.from_all_points.millimetres, 2),
                       fixed(r.from_all_points.milliradians, 3), fixed(r.from_truth.millimetres, 2),
                       fixed(r.from_truth.milliradians, 3)});
      table.back().resize(table[0].size() - 1);
      table.back().push_back(fixed(100 * r.lost, 0));
    }
  }
  std::cout << formatTable(table);
  return 0;
}

}  // namespace

Command programCommand() {
  return {
      "pcl_rms_pairwise",
      {"SCANS"},
      "Registers pairs of consecutive scans from equal numbers of sampled points, and prints the\n"
      "mean distance of the pose from the one that all voxelized points give, and from the truth.\n"
      "A pair is lost if it ends over 25 cm or 2 degrees from the first of those.\n"
      "The range limits default to 0.5 and 100.",
      {{"Samplers (all by default)", methodFlags(true, Methods::WithVoxelGrid)},
       {"Measure",
        {{"counts", "N[,N...]", "points to keep (150,300,1500)"},
         {"pairs", "N", "pairs, spread over the sequence (16)"},
         {"guess-metres", "M", "start this much further off, across z (0)"},
         {"guess-degrees", "DEGREES", "and turned by this much about z (0)"},
         {"covariances", "sampler|neighbours",
          "gicp: handed over, or estimated from the sample (sampler)"}}},
       {"Scans: a folder or a recording", sourceFlags()},
       {"Poses (without them, odometry gives the first guesses)", truthFlags()}},
      pairwise};
}

}  // namespace pcl_rms::tools
