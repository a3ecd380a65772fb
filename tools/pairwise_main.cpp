#include <iostream>

#include "cli/progress.h"
#include "cli/table.h"
#include "io/text.h"
#include "odometry/pairwise.h"
#include "sampling/method_flags.h"

namespace pcl_rms::tools {
namespace {

int pairwise(const Arguments& arguments) {
  const std::vector<MethodSpec> methods = methodSpecs(
      arguments, arguments.list("method", join(methodNames(), ",")), {"min-range", "max-range"});
  for (const std::string flag :
       {"points", "min-points", "max-points", "lambda", "sampling-ratio"}) {
    if (arguments.has(flag)) {
      throw std::invalid_argument("--" + flag + " has no effect here: --counts sets the points");
    }
  }
  PairwiseSettings settings;
  settings.pairs = arguments.integer("pairs", 16, 1, 1'000'000);
  settings.odometry = odometrySettings(arguments);
  settings.counts.clear();
  for (const std::string& count : arguments.list("counts", "150,300,1500")) {
    settings.counts.push_back(Arguments({{"counts", count}}).integer("counts", 0, 6, 100'000'000));
  }
  const Sequence sequence = Sequence::fromArguments(arguments);

  std::vector<Row> table{{"method", "metric", "points", "from all points (mm)", "(mrad)"}};
  if (!sequence.truth.empty()) {
    table[0].insert(table[0].end(), {"from the truth (mm)", "(mrad)"});
  }
  {
    Progress progress(std::min(settings.pairs, sequence.names.size() - 1));
    for (const auto& r : measurePairwise(sequence, methods, settings, [&] { progress.step(); })) {
      table.push_back({r.method, nameOf(r.metric), fixed(r.points, 0),
                       fixed(r.from_all_points.millimetres, 2),
                       fixed(r.from_all_points.milliradians, 3), fixed(r.from_truth.millimetres, 2),
                       fixed(r.from_truth.milliradians, 3)});
    }
  }
  std::cout << formatTable(table);
  return 0;
}

}  // namespace
}  // namespace pcl_rms::tools

int main(int argc, char** argv) {
  namespace tools = pcl_rms::tools;
  const tools::Command command{
      "pcl_rms_pairwise",
      {"SCAN_DIR"},
      "Registers pairs of consecutive scans from equal numbers of sampled points, and prints the\n"
      "mean distance of the pose from the one that all voxelized points give, and from the truth.\n"
      "The range limits default to 0.5 and 100.",
      {{"Samplers (all by default)", tools::methodFlags(true)},
       {"Measure",
        {{"counts", "N[,N...]", "points to keep (150,300,1500)"},
         {"pairs", "N", "pairs, spread over the sequence (16)"}}},
       {"Poses (without them, odometry gives the first guesses)", tools::sequenceFlags()}}};
  return command.run(argc, argv, tools::pairwise);
}
