#include "cli/command.h"

#include <pcl/console/print.h>

#include <iostream>

#include "cli/table.h"
#include "cli/text.h"
#include "trials/trial.h"

namespace pcl_rms::tools {
namespace {

Row rowOf(const std::string& name, const Cell& cell) {
  const auto millimetres = [&](const Tally& tally) {
    return cell.compared > 0 ? fixed(1000 * tally.metres / cell.compared, 1) : "";
  };
  return {name,
          toText(cell.runs),
          toText(cell.plain.lost),
          toText(cell.ours.lost),
          millimetres(cell.plain),
          millimetres(cell.ours),
          fixed(cell.plain.milliseconds / cell.ours.milliseconds, 1)};
}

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

  std::multimap<std::tuple<int, double, double>, Row, std::greater<>> worse;
  std::map<std::string, Cell> sums;
  for (const auto& [name, cell] : cells) {
    if (cell.isLessExact() || cell.isSlower()) {
      worse.emplace(std::tuple(std::max(0, cell.ours.lost - cell.plain.lost),
                               cell.isLessExact() ? (cell.ours.metres - cell.plain.metres) : 0,
                               cell.ours.milliseconds / cell.plain.milliseconds),
                    rowOf(name, cell));
    }
    sums["all of " + name.substr(name.rfind(", ") + 2)] += cell;
  }
  std::vector<Row> table{
      {"cell", "runs", "lost, plain", "ours", "error, plain (mm)", "ours", "times as fast"}};
  for (const auto& [rank, row] : worse) {
    table.push_back(row);
  }
  for (const auto& [name, sum] : sums) {
    table.push_back(rowOf(name, sum));
  }
  std::cout << formatTable(table) << "\nWorse in " << worse.size() << " of " << cells.size()
            << " cells.\n";
  return 0;
}

}  // namespace

Command programCommand() {
  return {
      "pcl_rms_trial",
      {},
      "Runs PCL's registration classes plain and wrapped, for each sensor, density, overlap and\n"
      "guess. Prints the cells in which ours is worse, worst first: lost more often, with over\n"
      "1.5 times the error and more than the sensor's noise, or slower by a fifth.",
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
