#pragma once

#include <vector>

#include "cli/file.h"
#include "formats/scan.h"
#include "formats/stamp.h"

namespace pcl_rms::tools {

/// What a folder holds. Each list is in natural order, 2 before 10.
struct Folder {
  /// The sequence: files of one kind, there or in `scans`, `velodyne` or KITTI raw's folders.
  std::vector<Path> scans;
  std::vector<Path> recordings;  ///< The parts of a recording, if there are no scans.
  std::vector<Path> others;      ///< Files that might be taken for scans, and are not.
};

/// The kind is `extension`, every kind for `all`, or else the commonest binary kind or, failing
/// that, text kind. Names what it skips in the notes. Throws if there is nothing to read.
///
/// Among numbered scans, one without a number is skipped if it is named like a map, or if the scans
/// must be `in_order`.
Folder listFolder(const Path& folder, const std::string& extension, bool in_order, Notes& notes);

/// The parts of the recording in a folder, without backups and packed copies.
std::vector<Path> recordingsIn(const Path& folder, Notes& notes);

/// The time in each file's name; empty unless each has its own. A time is seconds with a fraction,
/// or a whole number of seconds, milli-, micro- or nanoseconds since 1970.
std::vector<Stamp> stampsInNames(const std::vector<Path>& files, Notes& notes);

}  // namespace pcl_rms::tools
