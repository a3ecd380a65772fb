#include "sampling/sample_file.h"

#include <map>
#include <mutex>
#include <set>

#include "cli/jobs.h"
#include "cli/progress.h"
#include "cli/stopwatch.h"
#include "io/csv.h"
#include "io/folder.h"
#include "sampling/advice.h"
#include "sampling/explain.h"

namespace pcl_rms::tools {

std::string SampleStats::summary() const {
  return toText(points_in) + " points in, " + toText(points_out) + " points out, " +
         fixed(compressionPercent(points_in, points_out), 2) + " % compression, " +
         fixed(milliseconds, 2) + " ms";
}

SampleStats sampleFile(const Path& input, const Path& output, const SampleOptions& options,
                       Notes& notes) {
  const Scan scan = readScan(input, notes);
  Method method(options.method, options.negative);
  Stopwatch watch;
  std::vector<int> kept;
  try {
    kept = method.sample(scan);
  } catch (const std::exception& error) {
    throw std::runtime_error(printable(input.string()) + ": " + error.what());
  }
  const double milliseconds = watch.lap();
  const std::vector<int> voxelized = method.voxelized();
  if (const auto advice = adviseOnLeaf(scan, voxelized, options.method.leaf())) {
    notes.push_back(*advice);
  }

  Scan result;
  if (options.annotate || !options.plot.empty()) {
    const RmsAnalysis analysis(scan, options.method);
    if (!options.plot.empty()) {
      const std::vector<int> sample = options.negative ? Method(options.method).sample(scan) : kept;
      writeFile(options.plot, plotSampling(input.filename().string(), analysis, sample));
    }
    if (options.annotate) {
      result = annotate(scan, analysis, kept, notes);
    }
  }
  if (!options.annotate) {
    result = method.filter(scan, options.keep_organized);
  }
  if (!options.indices.empty()) {
    std::string lines;
    for (const int index : kept) {
      lines += toText(index) + "\n";
    }
    writeFile(options.indices, lines);
  }
  writeScan(output, result, options.format, notes);  // Last, since it may replace the input.
  return {input, scan.size(), voxelized.size(), kept.size(), milliseconds, ""};
}

std::vector<SampleStats> sampleFolder(const Path& input, const Path& output,
                                      const SampleOptions& options, int jobs) {
  const std::vector<Path> files = listScans(input);
  const auto target = [&](const Path& file) {
    return output / options.format.rename(file.filename());
  };
  std::map<Path, Path> sources;
  for (const Path& file : files) {
    if (const auto [other, added] = sources.emplace(target(file), file); !added) {
      throw std::runtime_error(printable(other->second.string() + " and " + file.string() +
                                         " would both be written to " + target(file).string()));
    }
  }
  std::filesystem::create_directories(output);

  std::vector<SampleStats> stats(files.size());
  Progress progress(files.size());
  std::mutex mutex;
  std::set<std::string> told;
  runJobs(files.size(), jobs, [&](std::size_t i) {
    Notes notes;
    try {
      stats[i] = sampleFile(files[i], target(files[i]), options, notes);
    } catch (const std::exception& error) {
      stats[i].file = files[i];
      stats[i].error = error.what();
      progress.say("error: " + stats[i].error);
    }
    for (const std::string& note : notes) {  // What holds for a whole sequence is said once.
      if (const std::lock_guard lock(mutex); told.insert(note).second) {
        progress.say("warning: " + printable(files[i].string()) + " (and any like it): " + note);
      }
    }
    progress.step();
  });
  return stats;
}

std::string statsCsv(const std::vector<SampleStats>& stats) {
  std::string csv = "file,points_in,voxelized,points_out,compression_percent,time_ms,error\n";
  for (const SampleStats& s : stats) {
    const std::string numbers =
        join({toText(s.points_in), toText(s.voxelized), toText(s.points_out),
              fixed(compressionPercent(s.points_in, s.points_out), 3), fixed(s.milliseconds, 3)},
             ",");
    csv += csvText(s.file.filename().string()) + "," + (s.error.empty() ? numbers : ",,,,") + "," +
           csvText(s.error) + "\n";
  }
  return csv;
}

}  // namespace pcl_rms::tools
