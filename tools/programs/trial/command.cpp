#include "cli/command.h"

#include <pcl/console/print.h>

#include <iostream>

#include "trials/trial.h"

namespace pcl_rms::tools {
namespace {

int trial(const Arguments& arguments) {
  const bool is_sampled = arguments.choice("class", {"accelerated", "sampled"}) == "sampled";
  pcl::console::setVerbosityLevel(pcl::console::L_ALWAYS);  // PCL reports every run that it loses.
  const std::map<std::string, Cell> cells =
      runTrial(trialSensors(arguments.text("data")),
               {arguments.text("only"),
                static_cast<std::uint32_t>(arguments.integer("seed", 1, 0, 1'000'000)),
                static_cast<std::uint32_t>(arguments.integer("pairs", 4, 1, 1000)),
                is_sampled ? Wrapping::Sampled : Wrapping::Accelerated,
                static_cast<std::size_t>(arguments.integer("jobs", 0, 0, 1024))});
  if (cells.empty()) {
    throw std::invalid_argument("--only matches no cell");
  }

  std::vector<Row> table{Cell::heads()};
  std::map<std::string, Cell> sums;
  for (const auto& [name, cell] : cells) {
    if (cell.isLessExact() || cell.isSlower()) {
      table.push_back(cell.row(name + (cell.isLessExact() ? ": less exact" : ": slower")));
    }
    sums["all of " + name.substr(name.rfind(", ") + 2)] += cell;
  }
  const std::size_t worse = table.size() - 1;
  for (const auto& [name, sum] : sums) {
    table.push_back(sum.row(name));
  }
  std::cout << formatTable(table) << "\nWorse in " << worse << " of " << cells.size()
            << " cells.\n";
  return 0;
}

}  // namespace

Command programCommand() {
  return {
      "pcl_rms_trial",
      {},
      "Runs PCL's registration classes plain and wrapped, for each sensor, density, overlap and\n"
      "guess. Prints the cells in which ours is worse: lost more often, further off by more than\n"
      "shuffling the points moves the plain class, or slower by a tenth.",
      {{"Trial",
        {{"data", "DIR", "add the real scans in this folder"},
         {"only", "REGEX", "of the cells, such as 'road16, voxels, .*, NDT'"},
         {"pairs", "N", "pairs of scans in a cell (4)"},
         {"seed", "N", "of the first pair (1)"},
         {"class", "accelerated|sampled", "the wrapper (accelerated)"},
         {"jobs", "N", "threads; 0 is one a core (0)"}}}},
      trial};
}

}  // namespace pcl_rms::tools
