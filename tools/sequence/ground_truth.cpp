#include "sequence/ground_truth.h"

#include <algorithm>

#include "cli/text.h"

namespace pcl_rms::tools {
namespace {

/// Files round their times, so a scan this far outside the poses' still gets the nearest.
constexpr Stamp kSlack = kSecond / 1000;

std::string spanOf(const std::vector<Stamp>& times) {
  return formatStamp(times.front()) + " to " + formatStamp(times.back());
}

bool overlap(const std::vector<Stamp>& a, const std::vector<Stamp>& b) {
  return a.front() <= b.back() + kSlack && b.front() <= a.back() + kSlack;
}

/// As whole seconds: the number that each scan's name starts with, or else its position.
std::vector<Stamp> scanNumbers(const Sequence& sequence) {
  std::vector<Stamp> numbers;
  for (const std::string& name : sequence.names) {
    const auto number = toNumber<int>(name.substr(0, name.find('.')));
    const bool counts = number && *number < 100'000'000;
    numbers.push_back(kSecond * (counts ? *number : static_cast<Stamp>(numbers.size())));
  }
  return numbers;
}

/// Whether the times are only 0, 1, 2 and so on, as those of a trajectory of untimed scans are.
bool onlyCounts(const std::vector<Stamp>& times) {
  for (std::size_t i = 0; i < times.size(); ++i) {
    if (times[i] != static_cast<Stamp>(i) * kSecond) {
      return false;
    }
  }
  return true;
}

void interpolate(const Trajectory& read, const std::vector<Stamp>& at, Sequence& sequence,
                 Notes& notes) {
  const std::vector<Stamp>& times = read.times;
  if (const auto back = std::is_sorted_until(times.begin(), times.end()); back != times.end()) {
    throw std::runtime_error("its times go back at " + formatStamp(*back));
  }
  if (!std::is_sorted(at.begin(), at.end())) {
    throw std::runtime_error("the scans' times go back, so no poses can be matched to them");
  }
  const auto first = std::lower_bound(at.begin(), at.end(), times.front() - kSlack);
  const auto end = std::upper_bound(first, at.end(), times.back() + kSlack);
  const std::string spans = "the poses span " + spanOf(times) + ", and the scans " + spanOf(at);
  if (end - first < std::min<std::ptrdiff_t>(2, at.end() - at.begin())) {
    throw std::runtime_error("the times do not overlap: " + spans +
                             "; if the clocks differ, give --time-offset");
  }
  Stamp widest = 0;
  for (auto time = first; time != end; ++time) {
    const std::size_t after =
        std::lower_bound(times.begin(), times.end() - 1, *time) - times.begin();
    const std::size_t before = times[after] > *time && after > 0 ? after - 1 : after;
    const Stamp gap = times[after] - times[before];
    const double share = gap > 0 ? secondsOf(*time - times[before]) / secondsOf(gap) : 0;
    const Pose& a = read.poses[before];
    const Pose& b = read.poses[after];
    sequence.truth.emplace_back(
        Eigen::Translation3d(a.translation() + share * (b.translation() - a.translation())) *
        Eigen::Quaterniond(a.linear()).slerp(share, Eigen::Quaterniond(b.linear())));
    widest = std::max(widest, gap);
  }
  sequence.first_true = first - at.begin();
  if (sequence.truth.size() < at.size()) {
    notes.push_back("only " + toText(sequence.truth.size()) + " of " + toText(at.size()) +
                    " scans are scored: " + spans);
  }
  if (!read.by_scan_number && widest > kSecond) {
    notes.push_back("the ground truth is interpolated across a gap of " + formatStamp(widest) +
                    " s");
  }
}

void matchPoses(const Trajectory& read, Sequence& sequence, Notes& notes) {
  if (read.poses.empty()) {
    throw std::runtime_error("it holds no pose");
  }
  if (read.by_scan_number) {
    interpolate(read, scanNumbers(sequence), sequence, notes);
    return;
  }
  const bool one_each = read.poses.size() == sequence.size();
  if (!read.times.empty() && !sequence.stamps.empty()) {
    // A clock that starts at zero with the first scan says nothing of when that was.
    const bool other_clock =
        one_each && (onlyCounts(read.times) || ((sequence.stamps[0] == 0 || read.times[0] == 0) &&
                                                !overlap(read.times, sequence.stamps)));
    if (!other_clock) {
      interpolate(read, sequence.stamps, sequence, notes);
      return;
    }
    notes.push_back("poses and scans are paired row by row, since one of their clocks starts at 0");
  }
  if (!one_each) {
    throw std::runtime_error("it has " + toText(read.poses.size()) + " poses, but there are " +
                             toText(sequence.size()) + " scans" +
                             (read.times.empty() ? "" : ", and those have no times to match"));
  }
  sequence.truth = read.poses;
  if (!read.times.empty() && (sequence.stamps.empty() || sequence.stamps[0] == 0)) {
    sequence.stamps = read.times;
  }
}

void addCalibration(Sequence& sequence, const Path& file, Notes& notes) {
  withFileBytes(file,
                [&](std::string_view bytes) { sequence.to_camera = parseCalibration(bytes); });
  sequence.truth = changeFrame(sequence.truth, sequence.to_camera->inverse());
  notes.push_back("poses read and written are the camera's, by " + printable(file.string()) +
                  "; --calib none makes them the LiDAR's");
}

}  // namespace

void addGroundTruth(Sequence& sequence, const TruthOptions& options, Notes& notes) {
  std::vector<Path> near = foldersNear(sequence);
  if (!options.poses.empty()) {
    near.push_back(std::filesystem::absolute(options.poses).parent_path());
  }
  addListedTimes(sequence, near, notes);

  bool timed_poses = false;
  if (!options.poses.empty()) {
    withFileBytes(options.poses, [&](std::string_view bytes) {
      Trajectory read = parseTrajectory(bytes);
      for (Stamp& time : read.times) {
        time += read.by_scan_number ? 0 : options.time_offset;
      }
      matchPoses(read, sequence, notes);
      sequence.truth = fromFirst(sequence.truth);
      timed_poses = !read.times.empty();
    });
  }

  const Path found =
      timed_poses ? Path() : findIn(near, "calib.txt");  // It goes with KITTI's poses.
  const Path calibration = options.calibration.empty() ? found : options.calibration;
  try {
    if (!calibration.empty() && calibration != "none") {
      addCalibration(sequence, calibration, notes);
    }
  } catch (const std::runtime_error& error) {
    if (!options.calibration.empty() || !options.poses.empty()) {
      throw;
    }
    notes.push_back(std::string("ignored ") + error.what());
  }
}

}  // namespace pcl_rms::tools
