#include "evaluation/runner.h"

#include "cli/text.h"

namespace pcl_rms::tools {

OdometrySettings odometrySettings(const Arguments& arguments) {
  OdometrySettings s;
  s.pipeline = arguments.choice("pipeline", {"icp", "loam", "gicp"});
  s.map_from_scan =
      (s.pipeline == "gicp" ? arguments.choice("map-from", {"sample", "scan"})
                            : arguments.choice("map-from", {"scan", "sample"})) == "scan";
  s.map_voxel = arguments.number("map-voxel", s.map_voxel, 1e-3, 1e4);
  if (const MethodSpec chooser{"voxel", {{"leaf", arguments.text("leaf")}}};
      chooser.hasAutomaticLeaf() && !arguments.has("map-voxel")) {
    s.map_follows = chooser;
  }
  s.max_range = arguments.number("max-range", s.max_range, s.min_range, 1e6);
  s.min_range = arguments.number("min-range", s.min_range, 0, s.max_range);
  s.edge_lambda = arguments.number("edge-lambda", s.edge_lambda, 0, 1);
  s.handed_covariances = arguments.choice("covariances", {"sampler", "neighbours"}) == "sampler";
  s.deskew = arguments.has("deskew");
  s.time_field = arguments.text("time-field");
  arguments.noteUnless(s.deskew, "time-field", "--deskew");
  arguments.noteUnless(s.pipeline == "loam", "edge-lambda", "--pipeline loam");
  return s;
}

void checkTwoScans(const Sequence& sequence) {
  if (sequence.size() < 2) {
    readSensorScan(sequence, 0);  // A path that names nothing is the likelier cause.
    throw std::runtime_error("registration needs two scans, and there is one");
  }
}

Scan readSensorScan(const Sequence& sequence, std::size_t position) {
  std::error_code unknown_size;
  if (!sequence.files.empty() &&
      std::filesystem::file_size(sequence.files[position], unknown_size) == 0) {
    return scanOfFloats({"x", "y", "z"}, {});
  }
  Notes ignored;  // Only coordinates, rings and times are used.
  Scan scan = sequence.read(position, ignored);
  if (Eigen::Vector3d(scan.viewpoint.data()).norm() > 1e-6) {
    throw std::runtime_error(
        printable(sequence.names[position]) +
        ": its viewpoint is not at zero; odometry needs scans in the sensor's frame");
  }
  return scan;
}

void runOdometry(const Sequence& sequence, std::vector<Run>& runs, const AfterScan& after_scan) {
  std::vector<Odometry> odometries;
  odometries.reserve(runs.size());
  for (const Run& run : runs) {
    odometries.emplace_back(run.method, run.settings);
  }
  for (std::size_t i = 0; i < sequence.size(); ++i) {
    Scan scan = scanOfFloats({"x", "y", "z"}, {});
    std::string failure;
    try {
      scan = readSensorScan(sequence, i);
    } catch (const std::runtime_error& error) {
      if (!after_scan) {
        throw;
      }
      failure = error.what();
    }
    for (std::size_t r = 0; r < runs.size(); ++r) {
      withNameInErrors(sequence.names[i], [&] {
        runs[r].frames.push_back(odometries[r].add(scan, sequence.stampOf(i)));
      });
    }
    if (after_scan) {
      after_scan(i, scan, failure);
    }
  }
}

}  // namespace pcl_rms::tools
