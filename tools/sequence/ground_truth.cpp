#include <algorithm>

#include "cli/text.h"
#include "recordings/recording.h"
#include "sequence/folder.h"
#include "sequence/sequence.h"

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

/// How far the chord from the pose at `before` to the next is off their curve at a time, judged by
/// the acceleration over those and a third.
double chordError(const Trajectory& read, std::size_t before, Stamp time) {
  if (read.poses.size() < 3) {
    return 0;
  }
  const std::size_t first = std::min(before, read.poses.size() - 3);
  const auto seconds = [&](std::size_t i) { return secondsOf(read.times[i + 1] - read.times[i]); };
  const auto velocity = [&](std::size_t i) -> Eigen::Vector3d {
    return (read.poses[i + 1].translation() - read.poses[i].translation()) / seconds(i);
  };
  const double error =
      (velocity(first + 1) - velocity(first)).norm() / (seconds(first) + seconds(first + 1)) *
      secondsOf(time - read.times[before]) * secondsOf(read.times[before + 1] - time);
  return std::isfinite(error) ? error : 0;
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
  constexpr Stamp kWideGap = kSecond * 15 / 100;
  Stamp widest = 0;
  std::size_t bridged = 0;
  double furthest = 0;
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
    if (gap > kWideGap && std::min(*time - times[before], times[after] - *time) > kSlack) {
      widest = std::max(widest, gap);
      furthest = std::max(furthest, chordError(read, before, *time));
      ++bridged;
    }
  }
  sequence.first_true = first - at.begin();
  if (sequence.truth.size() < at.size()) {
    notes.push_back("only " + toText(sequence.truth.size()) + " of " + toText(at.size()) +
                    " scans are scored: " + spans);
  }
  if (!read.by_scan_number && bridged > 0) {
    notes.push_back(
        toText(bridged) + " of " + toText(sequence.truth.size()) +
        " true poses are interpolated across a gap of up to " + formatStamp(widest) +
        " s, so the errors may be mostly those of the interpolation" +
        (furthest > 0 ? ", which is up to about " + significant(furthest, 2) + " m off" : ""));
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
        one_each && (onlyCounts(read.times) ||
                     ((sequence.stamps[0] == 0 || read.times[0] == 0 || !sequence.has_own_stamps) &&
                      !overlap(read.times, sequence.stamps)));
    if (!other_clock) {
      interpolate(read, sequence.stamps, sequence, notes);
      return;
    }
    notes.push_back("poses and scans are paired row by row, since their clocks differ");
  } else if (one_each && !read.times.empty()) {
    notes.push_back("poses and scans are paired row by row, since the scans have no times");
  }
  if (!one_each) {
    throw std::runtime_error("it has " + toText(read.poses.size()) + " poses, but there are " +
                             toText(sequence.size()) + " scans" +
                             (read.times.empty() ? "" : ", and those have no times to match"));
  }
  sequence.truth = read.poses;
  if (!read.times.empty() && (!sequence.has_own_stamps || sequence.stamps[0] == 0)) {
    sequence.stamps = read.times;
  }
}

Trajectory readPoses(const TruthOptions& options, Notes& notes) {
  const Path& path = options.poses;
  const bool is_folder = std::filesystem::is_directory(path);
  if (const auto parts = is_folder ? recordingsIn(path, notes) : std::vector{path};
      !parts.empty() && isRecordingName(parts[0])) {
    return Recording(parts, {Content::Motion, options.topic}, notes).trajectory();
  }
  if (!options.topic.empty()) {
    throw std::invalid_argument("--pose-topic is only for a recording as --ground-truth");
  }
  if (path.is_absolute() && !path.has_extension() && !std::filesystem::exists(path)) {
    notes.push_back(
        "if that is a topic, give the recording as --ground-truth, and it as --pose-topic");
  }
  Trajectory read;
  withFileBytes(path, [&](std::string_view bytes) { read = parseTrajectory(bytes); });
  return read;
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
    Trajectory read = readPoses(options, notes);
    if (options.time_offset != 0 && (read.times.empty() || read.by_scan_number)) {
      notes.push_back("--time-offset has no effect: the poses have no times");
    }
    withNameInErrors(options.poses.string(), [&] {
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
  if (options.calibration.empty() && options.poses.empty()) {
    if (!found.empty()) {
      notes.push_back("poses are the LiDAR's; --calib " + printable(found.string()) +
                      " makes them the camera's");
    }
  } else if (const Path file = options.calibration.empty() ? found : options.calibration;
             !file.empty() && file != "none") {
    addCalibration(sequence, file, notes);
  }
}

Sequence openWithPoses(const Path& folder, const Path& poses) {
  Notes notes;
  Sequence sequence = openSequence(folder, {}, notes);
  addGroundTruth(sequence, {poses.empty() ? folder / "poses.txt" : poses, "none"}, notes);
  return sequence;
}

}  // namespace pcl_rms::tools
