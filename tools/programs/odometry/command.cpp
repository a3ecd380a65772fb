#include <algorithm>
#include <iostream>

#include "cli/plot.h"
#include "cli/progress.h"
#include "cli/text.h"
#include "evaluation/report.h"
#include "evaluation/runner.h"
#include "evaluation/witness.h"
#include "formats/scan_file.h"
#include "programs/odometry/hints.h"
#include "sampling/method_flags.h"
#include "sequence/sequence_flags.h"

namespace pcl_rms::tools {
namespace {

/// A run for each method, and for each lambda of those that take one.
std::vector<Run> plannedRuns(const Arguments& arguments) {
  const OdometrySettings settings = odometrySettings(arguments);
  const std::vector<MethodSpec> methods =
      methodSpecs(arguments, arguments.list("method", "rms"),
                  {kUnsampled, "lambda", "min-range", "max-range"}, Methods::WithVoxelGrid);
  if (arguments.has("covariances") && settings.pipeline != "gicp") {
    throw std::invalid_argument("--covariances is only for --pipeline gicp");
  }
  const double slowness =
      arguments.has("real-time") ? arguments.number("real-time", 1, 1e-3, 1e6) : 0;
  std::vector<Run> runs;
  bool lambda_used = !arguments.has("lambda");
  for (MethodSpec method : methods) {
    if (!arguments.has("lambda") || !method.takes("lambda")) {
      runs.push_back({method.name, method, settings, {}, slowness});
      continue;
    }
    const std::vector<std::string> lambdas = arguments.list("lambda", "");
    for (const std::string& lambda : lambdas) {
      method.parameters["lambda"] = lambda;
      runs.push_back(
          {method.name + (lambdas.size() > 1 ? " " + lambda : ""), method, settings, {}, slowness});
    }
    lambda_used = true;
  }
  if (!lambda_used) {
    throw std::invalid_argument("--lambda is only for --method rms");
  }
  return runs;
}

/// Scans without times are timed by their numbers, from `first` on.
void writeTrajectory(const Path& path, bool tum, const Sequence& sequence, std::size_t first,
                     const Run& run) {
  const Poses poses = changeFrame(run.poses(), sequence.to_camera.value_or(Pose::Identity()));
  std::vector<Stamp> times = sequence.stamps;
  while (times.size() < poses.size()) {
    times.push_back(kSecond * static_cast<Stamp>(first + times.size()));
  }
  writeFile(path, tum ? formatTum({poses, times}) : formatKitti(poses));
}

/// The flag's file, with the run's label before the extension if there are several runs.
Path trajectoryPath(const Arguments& arguments, const Run& run, bool several) {
  Path path = arguments.text("trajectory");
  std::string label = "_" + run.label;
  std::replace(label.begin(), label.end(), ' ', '_');
  return path.replace_filename(path.stem().string() + (several ? label : "") +
                               path.extension().string());
}

void printLambdaStudy(const std::vector<Run>& runs, const Poses& reference) {
  std::vector<std::pair<double, double>> errors;
  for (const Run& run : runs) {
    if (run.method.takes("lambda") && !run.lostAt()) {
      errors.emplace_back(run.method.lambda(), Measures(run, reference).aligned_ape.rmse);
    }
  }
  if (errors.size() > 1) {
    std::cout << "\nThe largest lambda whose aligned APE is within 25 % of the best: "
              << toText(largestGoodLambda(errors)) << "\n";
  }
}

/// Refuses now what could not be written at the end, or would replace an input.
void checkOutputs(const Arguments& arguments, const Sequence& sequence,
                  const std::vector<Run>& runs) {
  if (arguments.has("report")) {
    requireGnuplot();
    std::filesystem::create_directories(arguments.text("report"));
  }
  std::vector<Path> inputs = sequence.files;
  for (const char* flag : {"SCANS", "ground-truth", "calib"}) {
    inputs.emplace_back(arguments.text(flag));
  }
  for (const char* name : {"calib.txt", "times.txt", "timestamps.txt"}) {
    inputs.push_back(findIn(foldersNear(sequence), name));
  }
  std::copy_if(sequence.others.begin(), sequence.others.end(), std::back_inserter(inputs),
               [](const Path& file) { return !kindOf(file) || !kindOf(file)->is_text; });
  for (std::size_t i = 0; arguments.has("trajectory") && i < runs.size(); ++i) {
    const Path path = trajectoryPath(arguments, runs[i], runs.size() > 1);
    checkCanWrite(path);
    checkNotAmong(path, inputs, "--trajectory");
  }
}

std::string lostWarning(const Run& run, const Sequence& sequence) {
  return "warning: " +
         (run.is_reference ? "the reference, which is the unsampled run," : run.label) +
         " lost track at " + printable(sequence.names[run.lostAt().value_or(0)]) +
         (run.is_reference ? ", so the errors mean nothing and there is no verdict"
                           : ", so its error has no part in the verdict") +
         (run.settings.pipeline != "gicp" ? "; try --pipeline gicp" : "");
}

/// Runs them all, and says what there is to say. Returns whether every scan could be read.
bool runAndWatch(const Sequence& sequence, std::vector<Run>& runs) {
  Hints hints(runs);
  Witness witness(runs[0]);
  Progress progress(sequence.size());
  bool all_read = true;
  constexpr std::size_t kNamed = 5;
  std::size_t skewed = 0;
  runOdometry(sequence, runs, [&](std::size_t i, const Scan& scan, const std::string& failure) {
    if (!failure.empty()) {
      progress.say("error: " + failure + "; bridged by the prediction");
      all_read = false;
    }
    for (const std::string& note : hints.see(scan, !sequence.stamps.empty())) {
      progress.say("warning: " + note);
    }
    if (const std::string& why = runs[0].frames[i].why_skewed; !why.empty() && ++skewed <= kNamed) {
      progress.say("warning: " + printable(sequence.names[i]) + " is not deskewed: " + why);
    }
    witness.see(scan, sequence.stampOf(i), runs);
    for (const Run& run : runs) {
      if (run.frames[i].lost) {
        progress.say(lostWarning(run, sequence));
      }
      if (run.frames[i].bridged && failure.empty()) {
        progress.say(
            "warning: " + printable(sequence.names[i]) +
            (run.frames[i].points_kept == 0 ? " is empty" : " matches too few map points") +
            " for " + run.label + "; bridged by the prediction");
      }
    }
    progress.step();
  });
  if (skewed == sequence.size()) {
    throw std::runtime_error("no scan could be deskewed: " + runs[0].frames[0].why_skewed);
  }
  if (skewed > kNamed) {
    progress.say("warning: " + toText(skewed) + " of " + toText(sequence.size()) +
                 " scans were not deskewed");
  }
  for (const Run& run : runs) {
    if (std::none_of(run.frames.begin(), run.frames.end(),
                     [](const Frame& f) { return f.registered; })) {
      throw std::runtime_error("nothing was registered for " + run.label + ": " +
                               hints.onFailure());
    }
  }
  if (const auto hint = hints.onRun(runs[0])) {
    progress.say("warning: " + *hint);
  }
  return all_read;
}

void score(const Arguments& arguments, Sequence sequence, std::vector<Run> runs) {
  if (!sequence.truth.empty()) {
    for (Run& run : runs) {
      run = run.part(sequence.first_true, sequence.truth.size());
    }
    sequence = sequence.part(sequence.first_true, sequence.truth.size());
  }
  Notes notes;
  const Reference reference(sequence, runs, notes);
  warn(notes);
  for (Run& run : runs) {
    const bool known = run.lostAt().has_value();
    markLost(run, reference);
    if (!known && run.lostAt()) {
      std::cerr << lostWarning(run, sequence) << "\n";
    }
  }
  std::cout << sequence.size() << " scans, pipeline " << runs[0].settings.pipeline
            << ", map from the " << (runs[0].settings.map_from_scan ? "scan" : "sample")
            << ", errors against the " << reference.name() << "\n\n"
            << formatTable(measureTable(runs, reference));
  if (!reference.is_lost) {
    printLambdaStudy(runs, reference.poses);
  }
  for (const std::string& verdict :
       {verdictAgainstVoxelGrid(runs, reference), verdictOnRealTime(runs, reference)}) {
    std::cout << (verdict.empty() ? "" : "\n" + verdict + "\n");
  }
  if (arguments.has("report")) {
    writeReport(arguments.text("report"), sequence, runs, reference);
  }
}

int odometry(const Arguments& arguments) {
  std::vector<Run> runs = plannedRuns(arguments);
  const std::size_t asked = runs.size();
  const bool tum = arguments.has("trajectory-format")
                       ? arguments.choice("trajectory-format", {"kitti", "tum"}) == "tum"
                       : endsWith(lowerCase(arguments.text("trajectory")), ".tum");
  arguments.noteUnless(arguments.has("trajectory"), "trajectory-format", "--trajectory");
  arguments.noteUnless(arguments.has("trajectory") || arguments.has("ground-truth"), "calib",
                       "--trajectory or --ground-truth");
  const Sequence sequence = sequenceFrom(arguments, "SCANS", true);
  checkTwoScans(sequence);
  checkOutputs(arguments, sequence, runs);
  if (sequence.truth.empty()) {  // The reference has all the time that it needs.
    const std::string label = runs[0].slowness > 0 ? "reference" : kUnsampled;
    const auto own =
        std::find_if(runs.begin(), runs.end(), [&](const Run& r) { return r.label == label; });
    (own != runs.end() ? *own
                       : runs.emplace_back(Run{label, {kUnsampled, {}}, runs[0].settings, {}}))
        .is_reference = true;
  }

  const bool all_read = runAndWatch(sequence, runs);
  for (std::size_t i = 0; arguments.has("trajectory") && i < asked; ++i) {
    writeTrajectory(trajectoryPath(arguments, runs[i], asked > 1), tum, sequence,
                    arguments.integer("first", 0, 0, std::numeric_limits<int>::max()), runs[i]);
  }
  score(arguments, sequence, runs);
  return all_read ? 0 : 1;
}

}  // namespace

Command programCommand() {
  return {
      "pcl_rms_odometry",
      {"SCANS"},
      "Runs scan-to-map odometry behind each sampler, and compares errors and times.\n"
      "With voxelgrid among the methods, it ends with what the others gain and lose against it.\n"
      "--method none is the pipeline without a sampler. --lambda takes a list, such as\n"
      "0.002,0.004,0.008. The range limits are the pipeline's too, and default to 0.5 and 100.",
      {{"Samplers, side by side (rms by default)", methodFlags(true, Methods::WithVoxelGrid)},
       {"Pipeline",
        {{"pipeline", "icp|loam|gicp",
          "point-to-point, edge and plane features, or generalized ICP (icp)"},
         {"map-from", "scan|sample",
          "sample is the paper's way: faster, and for icp less accurate indoors (scan; for gicp, "
          "sample)"},
         {"covariances", "sampler|neighbours",
          "gicp: handed over, or estimated from the sample (sampler)"},
         {"real-time", "SLOWNESS",
          "scans come at their times, or at 10 Hz, to a computer that many times as slow, which "
          "drops those that it has no time for"},
         {"deskew", "", "undo the motion during each scan, by the points' times"},
         {"time-field", "NAME",
          "the field with those times, or SECONDS+NANOSECONDS (what drivers write)"},
         {"map-voxel", "M", "voxel of the local map (1; with --leaf auto, 2.5 leaves)"},
         {"edge-lambda", "X", "loam: lambda for edges (0.15); --lambda is for planes (0.008)"}}},
       {"Scans: a folder or a recording", sourceFlags()},
       {"Reference (the unsampled run by default)", truthFlags()},
       {"Output",
        {{"trajectory", "FILE", "write the poses; with several runs, one file for each"},
         {"trajectory-format", "kitti|tum", "their form (kitti, or tum for a .tum file)"},
         {"report", "DIR", "write CSV and plots (needs gnuplot)"}}}},
      odometry};
}

}  // namespace pcl_rms::tools
