#include "evaluation/runner.h"

#include "cli/text.h"
#include "registration/sweep.h"

namespace pcl_rms::tools {
namespace {

/// In seconds after the first.
double arrivalOf(const Sequence& sequence, std::size_t i) {
  return sequence.stamps.empty() ? kUsualPeriod * static_cast<double>(i)
                                 : secondsOf(sequence.stamps[i] - sequence.stamps[0]);
}

/// An odometry behind a queue of one. As in ROS, a new scan takes the place of one that waits.
struct Computer {
  void take(const Sequence& sequence, std::size_t i, const Scan& scan, Run& run,
            const std::function<double(const Frame&)>& clock) {
    if (run.slowness > 0 && i + 1 < sequence.size() && arrivalOf(sequence, i + 1) < busy_until) {
      run.frames.emplace_back().dropped = true;
      ++missed;
      return;
    }
    Frame& frame = run.frames.emplace_back(odometry.add(scan, sequence.stampOf(i), missed));
    if (run.slowness > 0) {
      busy_until =
          std::max(busy_until, arrivalOf(sequence, i)) + run.slowness * clock(frame) / 1000;
      frame.latency_ms = 1000 * (busy_until - arrivalOf(sequence, i));
    }
    for (; missed > 0; --missed) {
      const Pose& before = run.frames[i - missed - 1].pose;
      run.frames[i - missed].pose =
          before * shareOf(before.inverse() * frame.pose, 1 / static_cast<double>(missed + 1));
    }
  }

  Odometry odometry;
  double busy_until = 0;
  std::size_t missed = 0;
};

}  // namespace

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

void runOdometry(const Sequence& sequence, std::vector<Run>& runs, const AfterScan& after_scan,
                 const std::function<double(const Frame&)>& clock) {
  std::vector<Computer> computers;
  for (const Run& run : runs) {
    computers.push_back({{run.method, run.settings}});
    const std::vector<Stamp>& stamps = sequence.stamps;
    if (const auto tie = std::adjacent_find(stamps.begin(), stamps.end(), std::greater_equal<>());
        run.slowness > 0 && tie != stamps.end()) {
      throw std::runtime_error("real time needs times that rise, and " +
                               printable(sequence.names[tie - stamps.begin() + 1]) +
                               " is no later than the scan before it");
    }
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
      withNameInErrors(sequence.names[i],
                       [&] { computers[r].take(sequence, i, scan, runs[r], clock); });
    }
    if (after_scan) {
      after_scan(i, scan, failure);
    }
  }
}

}  // namespace pcl_rms::tools
