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
  const Path usual_drive = Path(arguments.text("data")) / "long/key_frames";
  const bool has_usual = !arguments.has("long-drive") && arguments.has("data") &&
                         std::filesystem::is_directory(usual_drive);
  const StudyPlan plan{arguments.text("data"),
                       has_usual ? usual_drive : Path(arguments.text("long-drive")),
                       arguments.integer("seeds", 2, 1, 100),
                       arguments.has("frames") ? arguments.integer("frames", 2, 2, 100'000) : 0,
                       arguments.integer("jobs", 1, 1, 256)};
  checkCanWrite(arguments.text("PAGE"));
  requireGnuplot();
  std::string command = "pcl_rms_study docs/results.md";
  for (const std::string flag : {"data", "long-drive", "seeds", "frames", "jobs"}) {
    command += arguments.has(flag) ? " --" + flag + " " +
                                         (flag == "data"         ? "DATA_DIR"
                                          : flag == "long-drive" ? "SCANS"
                                                                 : arguments.text(flag))
                                   : "";
  }
  const Study results = runStudy(plan);
  const std::string page =
      "# Results\n\n" + answerSection(results) + poseSection(results, arguments.text("PAGE")) +
      leafSection(results) + plotSection(results, arguments.text("PAGE")) + claimsSection(results) +
      dataSection(results, arguments.text("PAGE")) + "\n`" + command +
      "` writes this page.\nTimes are of one thread a run on " + processorName() +
      ", on points of 12 or 16 bytes.\nErrors are the same on every run.\n";
  writeFile(arguments.text("PAGE"), page);
  return 0;
}

}  // namespace

Command programCommand() {
  return {
      "pcl_rms_study",
      {"PAGE"},
      "Runs every sampler in every pipeline and on pairs of scans, and writes the results page and "
      "its plots.",
      {{"Study",
        {{"data", "DIR",
          "the folder with sequences/kitti_00, kitti_road, nuscenes and hilti_room (none)"},
         {"long-drive", "DIR",
          "the scans for that folder's long/ poses (its long/key_frames, if there)"},
         {"seeds", "N", "runs of each simulated world (2)"},
         {"frames", "N", "at most this many scans of each simulated run (its whole path)"},
         {"jobs", "N", "sequences to run at once (1)"}}}},
      study};
}

}  // namespace pcl_rms::tools
