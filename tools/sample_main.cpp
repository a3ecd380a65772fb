#include <algorithm>
#include <iostream>

#include "io/folder.h"
#include "io/text.h"
#include "sampling/method_flags.h"
#include "sampling/sample_file.h"

namespace pcl_rms::tools {
namespace {

/// Refuses a further output that has no folder, or that would overwrite another file of the run.
void checkSideFiles(const Arguments& arguments, bool folder) {
  std::vector<Path> taken{arguments.text("INPUT"), arguments.text("OUTPUT")};
  if (folder) {
    taken = listScans(taken[0]);
    std::filesystem::create_directories(arguments.text("OUTPUT"));
  }
  for (const std::string flag : {"indices", "plot", "stats"}) {
    if (!arguments.has(flag)) {
      continue;
    }
    const Path path = arguments.text(flag);
    if (folder && flag != "stats") {
      throw std::invalid_argument("--" + flag + " is for one file, not a folder");
    }
    if (flag == "plot" && lowerCase(path.extension().string()) != ".svg") {
      throw std::invalid_argument("--plot writes SVG, so its file must end in .svg");
    }
    if (std::any_of(taken.begin(), taken.end(), [&](const Path& p) { return sameFile(p, path); })) {
      throw std::invalid_argument("--" + flag + " would overwrite " + printable(path.string()));
    }
    checkCanWrite(path);
    taken.push_back(path);
  }
}

int sample(const Arguments& arguments) {
  const Path input = arguments.text("INPUT");
  const Path output = arguments.text("OUTPUT");
  const SampleOptions options{methodSpecs(arguments, {arguments.text("method", "rms")})[0],
                              OutputFormat::parse(arguments.text("format")),
                              arguments.has("negative"),
                              arguments.has("keep-organized"),
                              arguments.has("annotate"),
                              arguments.text("indices"),
                              arguments.text("plot")};
  if (options.annotate && options.keep_organized) {
    throw std::invalid_argument(
        "--annotate writes the voxelized points, so it cannot --keep-organized");
  }
  const int jobs = arguments.integer("jobs", 1, 0, 256);
  const bool folder = std::filesystem::is_directory(input);
  checkSideFiles(arguments, folder);

  std::vector<SampleStats> stats;
  if (folder) {
    stats = sampleFolder(input, output, options, jobs);
  } else {
    checkCanWrite(output);
    options.format.check(output);
    Notes notes;
    stats = {sampleFile(input, output, options, notes)};
    for (const std::string& note : notes) {
      std::cerr << "warning: " << note << "\n";
    }
  }
  if (arguments.has("stats")) {
    writeFile(arguments.text("stats"), statsCsv(stats));
  }

  SampleStats total;
  std::size_t failed = 0;
  for (const SampleStats& one : stats) {
    total.points_in += one.points_in;
    total.points_out += one.points_out;
    total.milliseconds += one.milliseconds;
    failed += one.error.empty() ? 0 : 1;
  }
  std::cout << (folder ? toText(stats.size() - failed) + " of " + toText(stats.size()) + " scans: "
                       : "")
            << total.summary() << "\n";
  return failed == 0 ? 0 : 1;
}

}  // namespace
}  // namespace pcl_rms::tools

int main(int argc, char** argv) {
  namespace tools = pcl_rms::tools;
  const tools::Command command{
      "pcl_rms_sample",
      {"INPUT", "OUTPUT"},
      "Samples a scan, or a folder of scans into another folder, and keeps every field.\n"
      "Reads and writes .pcd, .ply, .bin (KITTI), .pcd.bin (nuScenes), .xyz, .csv, .txt and .pts.",
      {{"Sampler (rms by default)", tools::methodFlags(false)},
       {"Output",
        {{"format", "FORMAT",
          "an extension for a folder's files, an encoding (ascii, binary, binary_compressed), or "
          "both as pcd:ascii"},
         {"negative", "", "keep the points that are not in the sample"},
         {"keep-organized", "", "keep the cloud's shape; removed points get NaN coordinates"},
         {"annotate", "", "write the voxelized cloud with the fields flow, bin and selected"},
         {"indices", "FILE", "write the kept input indices, one a line"},
         {"plot", "FILE.svg", "draw the flow histogram and the entropy curve (needs gnuplot)"},
         {"stats", "FILE", "write a CSV row for each scan"},
         {"jobs", "N", "files of a folder to sample at once; 0 is one a core (1)"}}}}};
  return command.run(argc, argv, tools::sample);
}
