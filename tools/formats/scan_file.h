#pragma once
// The one way in and out for scans, by file extension in any letter case.

#include <optional>
#include <string>
#include <string_view>

#include "cli/file.h"
#include "formats/formats.h"

namespace pcl_rms::tools {

/// The value of a --format flag: an extension, an encoding, or both as `pcd:ascii`.
struct OutputFormat {
  static OutputFormat parse(const std::string& text);
  /// The name with this format's extension, if it has one, in place of its own.
  Path rename(const Path& name) const;
  /// Throws if the path's extension is unknown or does not go with this format.
  void check(const Path& path) const;

  std::string extension;
  std::optional<Encoding> encoding;
};

/// Whether the extension is that of a point cloud, of a format that is read or not.
bool isScanName(const Path& path);

/// A format that is read.
struct FileKind {
  std::string extension;  ///< In lower case, with its point.
  bool is_text;           ///< Then the extension does not show that a file holds a scan.
};
std::optional<FileKind> kindOf(const Path& path);

Scan readScan(const Path& path, Notes& notes, const ReadOptions& options = {});
void writeScan(const Path& path, const Scan& scan, const OutputFormat& format, Notes& notes);

/// readScan and writeScan in memory. Only the name's extension matters.
Scan parseScan(const Path& name, std::string_view bytes, Notes& notes,
               const ReadOptions& options = {});
std::string formatScan(const Path& name, const Scan& scan, const OutputFormat& format,
                       Notes& notes);

}  // namespace pcl_rms::tools
