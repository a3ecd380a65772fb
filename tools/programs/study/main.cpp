#include <fstream>

#include "cli/plot.h"
#include "cli/text.h"
#include "programs/study/study.h"

namespace pcl_rms::tools {
namespace {

std::string processorName() {
  std::ifstream info("/proc/cpuinfo");
  for (std::string line; std::getline(info, line);) {
    if (startsWith(line, "model name")) {
      return std::string(trim(line.substr(line.find(':') + 1)));
    }
  }
  return "an unnamed processor";
}

int study(const Arguments& arguments) {
  const StudyPlan plan{arguments.text("data"), arguments.integer("seeds", 2, 1, 100),
                       arguments.has("frames") ? arguments.integer("frames", 2, 2, 100'000) : 0,
                       arguments.integer("jobs", 1, 1, 256)};
  checkCanWrite(arguments.text("PAGE"));
  requireGnuplot();
  std::string command = "pcl_rms_study docs/results.md";
  for (const std::string flag : {"data", "seeds", "frames", "jobs"}) {
    command += arguments.has(flag)
                   ? " --" + flag + " " + (flag == "data" ? "DATA_DIR" : arguments.text(flag))
                   : "";
  }
  const Study results = runStudy(plan);
  const std::string page =
      "# Results\n\n" + answerSection(results) + plotSection(results, arguments.text("PAGE")) +
      claimsSection(results) + tableSections(results) + "\n`" + command +
      "` writes this page.\nTimes are of one thread a run on " + processorName() +
      ", on points of 12 or 16 bytes.\nErrors are the same on every run.\n";
  writeFile(arguments.text("PAGE"), page);
  return 0;
}

}  // namespace
}  // namespace pcl_rms::tools

int main(int argc, char** argv) {
  namespace tools = pcl_rms::tools;
  const tools::Command command{
      "pcl_rms_study",
      {"PAGE"},
      "Runs every sampler in every pipeline and on pairs of scans, and writes the results page and "
      "its plots.",
      {{"Study",
        {{"data", "DIR", "the folder with sequences/kitti_00, nuscenes and hilti_room (none)"},
         {"seeds", "N", "runs of each simulated world (2)"},
         {"frames", "N", "at most this many scans of each simulated run (its whole path)"},
         {"jobs", "N", "sequences to run at once (1)"}}}}};
  return command.run(argc, argv, tools::study);
}
