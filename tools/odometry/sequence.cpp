#include "odometry/sequence.h"

#include <iostream>
#include <numeric>

#include "io/folder.h"
#include "io/scan_file.h"
#include "io/text.h"

namespace pcl_rms::tools {
namespace {

namespace fs = std::filesystem;

/// The first of the folders' files of that name, or an empty path.
Path findIn(const std::vector<Path>& folders, const char* name) {
  for (const Path& folder : folders) {
    if (fs::is_regular_file(folder / name)) {
      return folder / name;
    }
  }
  return {};
}

void checkCount(std::size_t count, const char* what, std::size_t scans) {
  if (count != scans) {
    throw std::runtime_error("it has " + toText(count) + " " + what + ", but there are " +
                             toText(scans) + " scans");
  }
}

Scan readSensorScan(const Path& file) {
  Notes ignored;  // Only coordinates and rings are used.
  std::error_code unknown_size;
  Scan scan = fs::file_size(file, unknown_size) == 0 ? scanOfFloats({"x", "y", "z"}, {})
                                                     : readScan(file, ignored);
  if (Eigen::Vector3d(scan.viewpoint.data()).norm() > 1e-6) {
    throw std::runtime_error(
        printable(file.string()) +
        ": its viewpoint is not at zero; odometry needs scans in the sensor's frame");
  }
  return scan;
}

}  // namespace

Sequence Sequence::fromFolder(const Path& folder, const Path& ground_truth, const Path& calibration,
                              Notes& notes) {
  const std::vector<Path> files = listScans(folder);
  Sequence sequence;
  for (const Path& file : files) {
    sequence.names.push_back(printable(file.filename().string()));
  }
  sequence.scan = [files](std::size_t i) { return readSensorScan(files[i]); };
  const Path scans = fs::canonical(files[0].parent_path());
  std::vector<Path> near{scans, scans.parent_path()};

  if (!ground_truth.empty()) {
    withFileBytes(ground_truth, [&](std::string_view bytes) {
      const Trajectory read = parseTrajectory(bytes);
      checkCount(read.poses.size(), "poses", files.size());
      sequence.truth = fromFirst(read.poses);
      sequence.times = read.times;
    });
    near.push_back(fs::absolute(ground_truth).parent_path());
  }
  const bool kitti_poses = !ground_truth.empty() && sequence.times.empty();
  const Path calib = calibration.empty() && kitti_poses ? findIn(near, "calib.txt") : calibration;
  if (!calib.empty() && calib != "none") {
    withFileBytes(calib,
                  [&](std::string_view bytes) { sequence.to_camera = parseCalibration(bytes); });
    sequence.truth = changeFrame(sequence.truth, sequence.to_camera->inverse());
    notes.push_back("poses read and written are the camera's, by " + printable(calib.string()) +
                    "; --calib none makes them the LiDAR's");
  }

  if (const Path file = findIn(near, "times.txt"); sequence.times.empty() && !file.empty()) {
    try {
      withFileBytes(file, [&](std::string_view bytes) {
        std::vector<double> seconds = parseTimes(bytes);
        checkCount(seconds.size(), "times", files.size());
        sequence.times = std::move(seconds);
      });
    } catch (const std::runtime_error& error) {
      notes.push_back(std::string("ignored ") + error.what());
    }
  }
  if (sequence.times.empty()) {
    sequence.times.resize(files.size());
    std::iota(sequence.times.begin(), sequence.times.end(), 0);
  }
  return sequence;
}

Sequence Sequence::fromArguments(const Arguments& arguments) {
  Notes notes;
  Sequence sequence = fromFolder(arguments.text("SCAN_DIR"), arguments.text("ground-truth"),
                                 arguments.text("calib"), notes);
  for (const std::string& note : notes) {
    std::cerr << "note: " << note << "\n";
  }
  return sequence;
}

Sequence Sequence::fromWorld(const World& world) {
  Sequence sequence;
  for (std::size_t i = 0; i < world.poses.size(); ++i) {
    sequence.names.push_back(toText(i));
    sequence.times.push_back(0.1 * static_cast<double>(i));
  }
  sequence.scan = [world](std::size_t i) { return world.scan(i); };
  sequence.truth = fromFirst(world.poses);
  return sequence;
}

std::vector<Flag> sequenceFlags() {
  return {{"ground-truth", "FILE", "a pose for each scan, in KITTI or TUM form"},
          {"calib", "FILE|none",
           "KITTI's calib.txt, if the poses are the camera's (for KITTI poses, one beside the "
           "scans or the poses)"}};
}

OdometrySettings odometrySettings(const Arguments& arguments) {
  OdometrySettings s;
  s.pipeline = arguments.choice("pipeline", {"icp", "loam"});
  s.map_from_scan = arguments.choice("map-from", {"scan", "sample"}) == "scan";
  s.map_voxel = arguments.number("map-voxel", s.map_voxel, 1e-3, 1e4);
  s.max_range = arguments.number("max-range", s.max_range, s.min_range, 1e6);
  s.min_range = arguments.number("min-range", s.min_range, 0, s.max_range);
  s.edge_lambda = arguments.number("edge-lambda", s.edge_lambda, 0, 1);
  return s;
}

void runOdometry(const Sequence& sequence, std::vector<Run>& runs,
                 const std::function<void(std::size_t)>& after_scan) {
  std::vector<Odometry> odometries;
  odometries.reserve(runs.size());
  for (const Run& run : runs) {
    odometries.emplace_back(run.method, run.settings);
  }
  for (std::size_t i = 0; i < sequence.names.size(); ++i) {
    const Scan scan = sequence.scan(i);
    for (std::size_t r = 0; r < runs.size(); ++r) {
      runs[r].frames.push_back(odometries[r].add(scan));
    }
    after_scan(i);
  }
}

}  // namespace pcl_rms::tools
