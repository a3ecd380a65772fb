#include "cli/command.h"

#include <pcl/console/print.h>
#include <pcl_rms/detail/quantile.h>

#include <boost/algorithm/string.hpp>
#include <iostream>

#include "cli/stopwatch.h"
#include "cli/text.h"
#include "evaluation/measures.h"
#include "formats/scan_file.h"
#include "registration/scan_pair.h"
#include "trials/registrations.h"

namespace pcl_rms::tools {
namespace {

/// A file's points about their middle, where floats resolve them wherever they lie.
struct Centred {
  Centred(const Path& path, Notes& notes) : file(readScan(path, notes)), scan(file) {
    const Points voxels = Positions(file).at(Method(automatic).sample(file));
    if (voxels.empty()) {
      throw std::runtime_error(printable(path.string()) + " has no finite point");
    }
    for (int axis = 0; axis < 3; ++axis) {
      middle(axis, 3) = detail::quantile(voxels, 0.5, [&](const auto& p) { return p[axis]; });
    }
    rewriteCoordinates(scan, Field::FLOAT32, [&](const Eigen::Vector3d& p) -> Eigen::Vector3d {
      return p.isZero(0) ? p : p - middle.translation();  // A no-return stays one.
    });
    scan.viewpoint = kNoViewpoint;
  }

  MethodSpec automatic{"voxel", {{"leaf", "auto"}}};
  Scan file, scan;
  Pose middle = Pose::Identity();
};

ScanPair pairAt(const Centred& target, const Centred& source, double leaf) {
  return {target.scan, source.scan, {"", false, 1, 1e-9, 1e9}, 2.5 * leaf};
}

/// Searches far and then near, from where the files lie and from their middles. In a scene that
/// repeats, no find is clearly better than the nearest fit.
Pose findStart(const ScanPair& pair, const ScanPair& coarse, const Pose& as_they_lie) {
  Pose best = pair.descend(as_they_lie, true);
  for (int i = 0; i < 4 && (i == 0 || !pair.fits(best)); ++i) {
    const Pose found =
        (i < 2 ? coarse : pair).searchStep(i % 2 == 0 ? as_they_lie : Pose::Identity(), 180);
    const Pose step = pair.descend(pair.searchStep(found, 4), true);
    best = pair.favours(step, best) || pair.overlap(step) > 2 * pair.overlap(best) ? step : best;
  }
  return best;
}

/// As PCL does it, with the normals. pcl_viewer shows a cloud from its viewpoint, so it is the
/// target's.
Scan moved(Scan scan, const Pose& pose, const Scan& target) {
  rewriteCoordinates(scan, std::max(coordinateType(scan), coordinateType(target)),
                     [&](const Eigen::Vector3d& p) { return pose * p; });
  const auto swap_roles = [&] {
    for (Field& field : scan.cloud.fields) {
      field.name =
          startsWith(field.name, "normal_") ? field.name.substr(7) : "normal_" + field.name;
    }
  };
  swap_roles();
  const auto has = [&](const char* name) { return findField(scan.cloud.fields, name) != nullptr; };
  if (has("x") && has("y") && has("z")) {
    rewriteCoordinates(
        scan, coordinateType(scan),
        [&](const Eigen::Vector3d& n) -> Eigen::Vector3d { return pose.linear() * n; });
  }
  swap_roles();
  scan.viewpoint = target.viewpoint;
  return scan;
}

std::string forShell(const std::string& text) {
  return boost::all(text, boost::is_alnum() || boost::is_any_of("_-./"))
             ? text
             : "'" + boost::replace_all_copy(text, "'", "'\\''") + "'";
}

int alignFiles(const Arguments& arguments) {
  const std::string base = boost::to_upper_copy(arguments.choice("class", {"gicp", "icp", "ndt"}));
  const Path output = arguments.text("[OUTPUT]");
  if (!output.empty()) {
    OutputFormat().check(output);
    checkCanWrite(output);
    checkNotAmong(output, {arguments.text("TARGET"), arguments.text("guess")}, "OUTPUT");
  }
  Notes notes;
  const Centred target(arguments.text("TARGET"), notes);
  const Centred source(arguments.text("SOURCE"), notes);
  Pose start = target.middle.inverse() * source.middle;
  if (const std::string guess = arguments.text("guess"); !guess.empty()) {
    withFileBytes(guess, [&](auto bytes) {
      start = target.middle.inverse() * parsePose(bytes) * source.middle;
    });
  }
  const double leaf =
      arguments.number("leaf", target.automatic.withLeafFor(target.scan).leaf(), 1e-9, 1e8);

  Stopwatch watch;
  const ScanPair pair = pairAt(target, source, leaf);
  if (!pair.canTell()) {
    throw std::runtime_error("a leaf of " + significant(leaf, 2) +
                             " leaves too few points of one cloud; give a smaller --leaf");
  }
  start = arguments.has("guess") ? start : findStart(pair, pairAt(target, source, 3 * leaf), start);
  const double searching = watch.lap();
  pcl::console::setVerbosityLevel(pcl::console::L_ALWAYS);  // A failure is told below.
  const auto run = [&](Wrapping wrapping) {
    const Registrar registrar(base, wrapping, 2.5 * leaf);
    const std::array clouds{surfelsOf(source.scan), surfelsOf(target.scan)};
    watch.lap();
    const Pose pose = registrar.align(centroidsOf(clouds[0], leaf, wrapping),
                                      centroidsOf(clouds[1], leaf, wrapping), start);
    const double milliseconds = watch.lap();
    return std::tuple(pose, milliseconds,
                      registrar.registration->getFitnessScore(6.25 * leaf * leaf));
  };
  const auto [pose, milliseconds, fitness] = run(Wrapping::Accelerated);
  if (!pair.fits(pose)) {
    throw std::runtime_error(
        "the clouds do not fit: at best " + fixed(100 * pair.overlap(pose), 0) +
        " % of the source lies on the target at a leaf of " + significant(leaf, 2) +
        ". If they show one place, give a --guess or another --leaf");
  }

  const Pose found = target.middle * pose * source.middle.inverse();
  for (int row = 0; row < 4; ++row) {
    for (int column = 0; column < 4; ++column) {
      std::cout << fixed(found(row, column), column < 3 ? 12 : 6) << (column < 3 ? " " : "\n");
    }
  }
  std::cout << "fitness: " << significant(fitness, 3) << ", with "
            << fixed(100 * pair.overlap(pose), 0) << " % of the source on the target, at a leaf of "
            << significant(leaf, 2) << "\ntime: " << fixed(searching, 1)
            << " ms to find the start, and " << fixed(milliseconds, 1) << " ms to thin and align\n";
  if (arguments.has("compare")) {
    const auto [plain, slower, unused] = run(Wrapping::Plain);
    std::cout << "plain PCL: " << fixed(slower, 1)
              << " ms to thin and align from that start, so ours is "
              << fixed(slower / milliseconds, 1) << " times as fast; the poses are "
              << significant((plain.translation() - pose.translation()).norm(), 2) << " m and "
              << significant(degreesOf(plain.inverse() * pose), 2) << " degrees apart\n";
  }
  if (!output.empty()) {
    writeScan(output, moved(source.file, found, target.file), {}, notes);
    std::cout << "pcl_viewer " << forShell(arguments.text("TARGET")) << " " << forShell(output)
              << "\n";
    if (!endsWith(lowerCase(arguments.text("TARGET")), ".pcd") ||
        !endsWith(lowerCase(output.string()), ".pcd")) {
      notes.emplace_back("pcl_viewer reads only PCD files; pcl_rms_sample converts others");
    }
  }
  warn(notes);
  return 0;
}

}  // namespace

Command programCommand() {
  return {"pcl_rms_align",
          {"TARGET", "SOURCE", "[OUTPUT]"},
          "Prints the pose that takes SOURCE to TARGET, and writes the moved source to OUTPUT.\n"
          "Without a guess it searches all turns about z. A pair that does not fit is an error.",
          {{"Registration",
            {{"class", "gicp|icp|ndt", "PCL's class, accelerated (gicp)"},
             {"leaf", "M", "of the VoxelGrids; a match reaches 2.5 leaves (chosen from TARGET)"},
             {"guess", "FILE", "a pose, as this program prints it, or in one line"},
             {"compare", "", "also run plain PCL"}}}},
          alignFiles};
}

}  // namespace pcl_rms::tools
