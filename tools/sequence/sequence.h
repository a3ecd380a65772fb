#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "cli/file.h"
#include "formats/formats.h"
#include "formats/trajectory.h"

namespace pcl_rms::tools {

/// Scans in time order, from a file, a folder, a recording or a simulation, read one at a time.
struct Sequence {
  std::size_t size() const { return names.size(); }
  std::optional<Stamp> stampOf(std::size_t i) const {
    return stamps.empty() ? std::nullopt : std::optional(stamps[i]);
  }
  /// The scans from `first` on, with their times and what there is of their true poses.
  Sequence part(std::size_t first, std::size_t count) const;

  std::vector<std::string> names;  ///< Of each scan's file; in a recording, its stamp and `.pcd`.
  /// Safe in any thread. Errors name the scan.
  std::function<Scan(std::size_t, Notes&)> read;
  std::vector<Stamp> stamps;    ///< Empty if the times are not known.
  bool has_own_stamps = false;  ///< They came with the scans, and not from a list nearby.
  std::vector<Path> files;      ///< Of each scan; empty for a recording or a simulation.
  std::vector<Path> others;     ///< A recording's parts, and a folder's files that are not scans.

  Poses truth;                    ///< Of the LiDAR, from the first of them; empty if not known.
  std::size_t first_true = 0;     ///< The scan of the first true pose.
  std::optional<Pose> to_camera;  ///< If poses are read and written as the camera's.
};

struct SourceOptions {
  ReadOptions reading;
  double metres_a_unit = 1;  ///< Coordinates are multiplied by it.
  std::string topic;
  std::string extension;  ///< See listFolder.
  std::string frame{};
  bool is_one_path = false;  ///< Whether the scans must be one sensor's, one after the other.
};

/// From one scan's file, a folder of scans, a recording, or a folder with a recording's parts.
Sequence openSequence(const Path& source, const SourceOptions& options, Notes& notes);

/// The folders in which a sequence's times and calibration may lie, nearest first.
std::vector<Path> foldersNear(const Sequence& sequence);
/// The first of the folders' files of that name, or an empty path.
Path findIn(const std::vector<Path>& folders, const std::string& name);
/// Takes the times of the folders' times.txt or timestamps.txt, if it has one for each scan.
void addListedTimes(Sequence& sequence, const std::vector<Path>& folders, Notes& notes);

struct TruthOptions {
  Path poses;        ///< A text file or a recording; empty for none.
  Path calibration;  ///< A KITTI calib.txt, `none`, or empty to look beside the scans and poses.
  Stamp time_offset = 0;  ///< Added to the poses' times.
  std::string topic{};    ///< Of the poses, if they are in a recording.
};

/// Adds the times, the calibration and the true poses that lie beside a sequence or are named.
/// Timed poses are interpolated at the scans' times, and others are paired with them row by row.
void addGroundTruth(Sequence& sequence, const TruthOptions& options, Notes& notes);
/// A folder's scans, with poses in the LiDAR's frame: by default its poses.txt.
Sequence openWithPoses(const Path& folder, const Path& poses = "");

}  // namespace pcl_rms::tools
