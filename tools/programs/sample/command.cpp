#include <algorithm>
#include <iostream>

#include "cli/text.h"
#include "programs/sample/sample_file.h"
#include "sampling/method_flags.h"
#include "sequence/sequence_flags.h"

namespace pcl_rms::tools {
namespace {

/// Refuses a further output that has no folder, or that would overwrite another file of the run.
void checkSideFiles(const Arguments& arguments, const Sequence& sequence, std::vector<Path> taken,
                    bool folder) {
  taken.insert(taken.end(), sequence.files.begin(), sequence.files.end());
  // An earlier run's table may be replaced.
  std::copy_if(sequence.others.begin(), sequence.others.end(), std::back_inserter(taken),
               [](const Path& other) { return other.extension() != ".csv"; });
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
    checkNotAmong(path, taken, "--" + flag);
    checkCanWrite(path);
    taken.push_back(path);
  }
}

int sample(const Arguments& arguments) {
  const Path input = arguments.text("INPUT");
  const Path output = arguments.text("OUTPUT");
  SampleOptions options{methodSpecs(arguments, {arguments.text("method", "rms")})[0],
                        OutputFormat::parse(arguments.text("format")),
                        arguments.has("negative"),
                        arguments.has("keep-organized"),
                        arguments.has("annotate"),
                        arguments.has("normals"),
                        arguments.text("indices"),
                        arguments.text("plot"),
                        {}};
  if (options.annotate && options.keep_organized) {
    throw std::invalid_argument(
        "--annotate writes the voxelized points, so it cannot --keep-organized");
  }
  if (options.normals && (options.annotate || options.negative)) {
    throw std::invalid_argument(
        "--normals are those of the sample, which --annotate and --negative do not write");
  }
  const int jobs = arguments.integer("jobs", 1, 0, 256);
  const Sequence sequence = sequenceFrom(arguments, "INPUT", false);
  const bool folder = std::filesystem::is_directory(input) || sequence.files.empty();
  if (sequence.files.empty() && isScanName(output) && !std::filesystem::is_directory(output)) {
    throw std::invalid_argument(
        "a recording's scans need a folder as OUTPUT; --first and --count choose among them");
  }
  arguments.noteUnless(folder, "jobs", "a folder or a recording");
  const std::vector<Path> outputs =
      folder ? outputFiles(sequence, output, options.format) : std::vector{output};
  options.float_origin = floatOrigin(arguments, sequence);
  if (folder) {
    std::filesystem::create_directories(output);
  }
  checkSideFiles(arguments, sequence, outputs, folder);

  std::vector<SampleStats> stats;
  if (folder) {
    stats = sampleSequence(sequence, outputs, options, jobs);
  } else {
    checkCanWrite(output);
    options.format.check(output);
    Notes notes;
    stats = {sampleScan(sequence, 0, output, options, notes)};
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

Command programCommand() {
  return {
      "pcl_rms_sample",
      {"INPUT", "OUTPUT"},
      "Samples a scan, or a folder or a recording of scans into a folder, and keeps every field.\n"
      "Reads and writes .pcd, .ply, .bin (KITTI), .pcd.bin (nuScenes), .xyz, .csv, .txt, .asc and\n"
      ".pts. Reads .bag, .mcap, .db3 and rosbag2 folders.",
      {{"Sampler (rms by default)", methodFlags(false)},
       {"As in pcl_voxel_grid",
        {{"field", "NAME", "--filter-field-name (z, if a limit has the names below)",
          "filter-field-name"},
         {"fmin", "X", "--filter-limit-min", "filter-limit-min"},
         {"fmax", "X", "--filter-limit-max", "filter-limit-max"}}},
       {"Input", sourceFlags()},
       {"Output",
        {{"format", "FORMAT",
          "an extension for a folder's files, an encoding (ascii, binary, binary_compressed), or "
          "both as pcd:ascii"},
         {"negative", "", "keep the points that are not in the sample"},
         {"keep-organized", "", "keep the cloud's shape; removed points get NaN coordinates"},
         {"normals", "", "add the fields normal_x, normal_y, normal_z and curvature"},
         {"coordinates", "keep|float", "float is what PCL's point types read (keep)"},
         {"origin", "X,Y,Z",
          "float: take this off the coordinates (a round place, if they are large)"},
         {"annotate", "", "write the voxelized cloud with the fields flow, bin and selected"},
         {"indices", "FILE", "write the kept input indices, one a line"},
         {"plot", "FILE.svg", "draw the flow histogram and the entropy curve (needs gnuplot)"},
         {"stats", "FILE", "write a CSV row for each scan"},
         {"jobs", "N", "files of a folder to sample at once; 0 is one a core (1)"}}}},
      sample};
}

}  // namespace pcl_rms::tools
