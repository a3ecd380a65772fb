#include <pcl/pcl_config.h>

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
  if (arguments.has("long-drive") && !arguments.has("data")) {
    throw std::invalid_argument("--long-drive needs --data, which has its poses");
  }
  const StudyPlan plan{
      arguments.text("data"), arguments.text("long-drive"), arguments.integer("seeds", 5, 1, 100),
      arguments.integer("frames", 100'000, 2, 100'000), arguments.integer("jobs", 1, 1, 256)};
  checkCanWrite(arguments.text("PAGE"));
  requireGnuplot();
  writeStudy(runStudy(plan), arguments.text("PAGE"),
             "These are " + toText(plan.seeds) + " seeds, with PCL " PCL_VERSION_PRETTY " on " +
                 processorName() + ".\n");
  return 0;
}

}  // namespace

Command programCommand() {
  return {"pcl_rms_study",
          {"PAGE"},
          "Runs every sampler in every pipeline, and renews the tables of the results page.",
          {{"Study",
            {{"data", "DIR",
              "the folder with sequences/kitti_00, kitti_road, nuscenes and hilti_room (none)"},
             {"long-drive", "DIR", "the scans for that folder's long/ poses (none)"},
             {"seeds", "N", "runs on each data set (5)"},
             {"frames", "N", "at most this many scans of each run (all)"},
             {"jobs", "N", "sequences to run at once (1)"}}}},
          study};
}

}  // namespace pcl_rms::tools
