#include "programs/sample/sample_file.h"

#include <map>
#include <mutex>
#include <set>

#include "cli/jobs.h"
#include "cli/progress.h"
#include "cli/stopwatch.h"
#include "cli/table.h"
#include "sampling/advice.h"
#include "sampling/explain.h"

namespace pcl_rms::tools {

std::string SampleStats::summary() const {
  return toText(points_in) + " points in, " + toText(points_out) + " points out, " +
         fixed(compressionPercent(points_in, points_out), 2) + " % compression, " +
         fixed(milliseconds, 2) + " ms";
}

SampleStats sampleScan(const Sequence& sequence, std::size_t position, const Path& output,
                       const SampleOptions& options, Notes& notes) {
  const std::string& name = sequence.names[position];
  const Scan scan = sequence.read(position, notes);
  Method method(options.method, options.negative);
  Stopwatch watch;
  Scan result;
  withNameInErrors(name, [&] { result = method.filter(scan, options.keep_organized); });
  const double milliseconds = watch.lap();
  const std::vector<int> kept = method.kept(scan.size());
  const std::vector<int> voxelized = method.voxelized();
  for (const auto& advice :
       {adviseOnLeaf(scan, method, options.method), adviseOnNoReturns(scan, voxelized)}) {
    if (advice) {
      notes.push_back(*advice);
    }
  }

  if (options.annotate || !options.plot.empty()) {
    const RmsAnalysis analysis(scan, options.method);
    if (!options.plot.empty()) {
      writeFile(options.plot, plotSampling(name, analysis, method.lastSample()));
    }
    if (options.annotate) {
      result = annotate(scan, analysis, kept, options.float_origin, notes);
    }
  }
  if (!options.annotate) {
    if (options.normals) {
      method.addNormals(result);
    }
    fitCoordinates(result, options.float_origin, output, notes);
  }
  if (!options.indices.empty()) {
    std::string lines;
    for (const int index : kept) {
      lines += toText(index) + "\n";
    }
    writeFile(options.indices, lines);
  }
  writeScan(output, result, options.format, notes);  // Last, since it may replace the input.
  return {name, scan.size(), voxelized.size(), kept.size(), milliseconds, ""};
}

std::vector<Path> outputFiles(const Sequence& sequence, const Path& folder,
                              const OutputFormat& format) {
  std::set<Path> others;
  for (const Path& other : sequence.others) {
    others.insert(realPath(other));
  }
  std::vector<Path> outputs;
  std::map<Path, std::string> sources;
  for (const std::string& name : sequence.names) {
    const Path& output = outputs.emplace_back(folder / format.rename(name));
    if (const auto [other, added] = sources.emplace(output, name); !added) {
      throw std::runtime_error(printable(other->second + " and " + name +
                                         " would both be written to " + output.string()));
    }
    if (others.count(realPath(output)) != 0) {
      throw std::runtime_error(printable("the sample of " + name + " would overwrite " +
                                         output.string() + ", which is not one of the scans"));
    }
  }
  return outputs;
}

std::vector<SampleStats> sampleSequence(const Sequence& sequence, const std::vector<Path>& outputs,
                                        const SampleOptions& options, int jobs) {
  std::vector<SampleStats> stats(sequence.size());
  Progress progress(sequence.size());
  std::mutex mutex;
  std::set<std::string> given_notes;
  runJobs(sequence.size(), jobs, [&](std::size_t i) {
    Notes notes;
    try {
      stats[i] = sampleScan(sequence, i, outputs[i], options, notes);
    } catch (const std::exception& error) {
      stats[i].name = sequence.names[i];
      stats[i].error = error.what();
      progress.say("error: " + stats[i].error);
    }
    for (const std::string& note : notes) {  // What holds for a whole sequence is said once.
      const bool quotes = note.find('\'') != std::string::npos;  // Then its digits may be a name's.
      const Words kind = splitWords(note, quotes ? "" : "0123456789.");
      if (const std::lock_guard lock(mutex);
          given_notes.insert(join({kind.begin(), kind.end()}, "")).second) {
        progress.say("warning: " + printable(sequence.names[i]) + " (and any like it): " + note);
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
    csv += csvText(s.name) + "," + (s.error.empty() ? numbers : ",,,,") + "," + csvText(s.error) +
           "\n";
  }
  return csv;
}

}  // namespace pcl_rms::tools
