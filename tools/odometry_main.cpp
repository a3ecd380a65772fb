#include <algorithm>
#include <iostream>

#include "cli/progress.h"
#include "io/text.h"
#include "odometry/report.h"
#include "plot/plot.h"
#include "sampling/method_flags.h"

namespace pcl_rms::tools {
namespace {

/// A run for each method, and for each lambda of those that take one.
std::vector<Run> plannedRuns(const Arguments& arguments) {
  const OdometrySettings settings = odometrySettings(arguments);
  const std::vector<MethodSpec> methods = methodSpecs(
      arguments, arguments.list("method", "rms"), {kUnsampled, "lambda", "min-range", "max-range"});
  std::vector<Run> runs;
  bool lambda_used = !arguments.has("lambda");
  for (MethodSpec method : methods) {
    if (!arguments.has("lambda") || !method.takes("lambda")) {
      runs.push_back({method.name, method, settings, {}});
      continue;
    }
    const std::vector<std::string> lambdas = arguments.list("lambda", "");
    for (const std::string& lambda : lambdas) {
      method.parameters["lambda"] = lambda;
      runs.push_back(
          {method.name + (lambdas.size() > 1 ? " " + lambda : ""), method, settings, {}});
    }
    lambda_used = true;
  }
  if (!lambda_used) {
    throw std::invalid_argument("--lambda is only for --method rms");
  }
  return runs;
}

void writeTrajectory(const Path& path, bool tum, const Sequence& sequence, const Run& run) {
  const Poses poses = changeFrame(run.poses(), sequence.to_camera.value_or(Pose::Identity()));
  writeFile(path, tum ? formatTum({poses, sequence.times}) : formatKitti(poses));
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
    if (run.method.takes("lambda")) {
      errors.emplace_back(run.method.lambda(), Measures(run, reference).aligned_ape.rmse);
    }
  }
  if (errors.size() > 1) {
    std::cout << "\nThe largest lambda whose aligned APE is within 25 % of the best: "
              << toText(largestGoodLambda(errors)) << "\n";
  }
}

int odometry(const Arguments& arguments) {
  std::vector<Run> runs = plannedRuns(arguments);
  const std::size_t asked = runs.size();
  const Sequence sequence = Sequence::fromArguments(arguments);
  const auto unsampled = [&] {
    return std::find_if(runs.begin(), runs.end(),
                        [](const Run& r) { return r.label == kUnsampled; });
  };
  if (sequence.truth.empty() && unsampled() == runs.end()) {
    runs.push_back({kUnsampled, {kUnsampled, {}}, runs[0].settings, {}});
  }
  const bool tum = arguments.has("trajectory-format")
                       ? arguments.choice("trajectory-format", {"kitti", "tum"}) == "tum"
                       : endsWith(lowerCase(arguments.text("trajectory")), ".tum");
  if (arguments.has("report")) {
    requireGnuplot();
    std::filesystem::create_directories(arguments.text("report"));
  }
  if (arguments.has("trajectory")) {
    checkCanWrite(arguments.text("trajectory"));
    if (arguments.has("ground-truth") &&
        sameFile(arguments.text("trajectory"), arguments.text("ground-truth"))) {
      throw std::invalid_argument("--trajectory would overwrite the ground truth");
    }
  }

  {
    Progress progress(sequence.names.size());
    runOdometry(sequence, runs, [&](std::size_t scan) {
      for (const Run& run : runs) {
        if (run.frames[scan].bridged) {
          progress.say(
              "warning: " + sequence.names[scan] +
              (run.frames[scan].points_kept == 0 ? " is empty" : " matches too few map points") +
              " for " + run.label + "; bridged by the prediction");
        }
      }
      progress.step();
    });
  }

  const Poses reference = sequence.truth.empty() ? unsampled()->poses() : sequence.truth;
  std::cout << sequence.names.size() << " scans, pipeline " << runs[0].settings.pipeline
            << ", map from the " << (runs[0].settings.map_from_scan ? "scan" : "sample")
            << ", errors against the "
            << (sequence.truth.empty() ? "unsampled run" : "ground truth") << "\n\n"
            << formatTable(measureTable(runs, reference));
  printLambdaStudy(runs, reference);
  for (std::size_t i = 0; arguments.has("trajectory") && i < asked; ++i) {
    writeTrajectory(trajectoryPath(arguments, runs[i], asked > 1), tum, sequence, runs[i]);
  }
  if (arguments.has("report")) {
    writeReport(arguments.text("report"), sequence, runs, reference);
  }
  return 0;
}

}  // namespace
}  // namespace pcl_rms::tools

int main(int argc, char** argv) {
  namespace tools = pcl_rms::tools;
  const tools::Command command{
      "pcl_rms_odometry",
      {"SCAN_DIR"},
      "Runs scan-to-map odometry behind each sampler, and compares errors and times.\n"
      "--method none is the pipeline without a sampler. --lambda takes a list, such as\n"
      "0.002,0.004,0.008. The range limits are the pipeline's too, and default to 0.5 and 100.",
      {{"Samplers, side by side (rms by default)", tools::methodFlags(true)},
       {"Pipeline",
        {{"pipeline", "icp|loam", "point-to-point, or edge and plane features (icp)"},
         {"map-from", "scan|sample",
          "sample is the paper's way: faster, and less accurate indoors (scan)"},
         {"map-voxel", "M", "voxel of the local map; for icp indoors, try 0.3 (1)"},
         {"edge-lambda", "X", "loam: lambda for edges (0.15); --lambda is for planes (0.008)"}}},
       {"Reference (the unsampled run by default)", tools::sequenceFlags()},
       {"Output",
        {{"trajectory", "FILE", "write the poses; with several runs, one file for each"},
         {"trajectory-format", "kitti|tum", "their form (kitti, or tum for a .tum file)"},
         {"report", "DIR", "write CSV and plots (needs gnuplot)"}}}}};
  return command.run(argc, argv, tools::odometry);
}
