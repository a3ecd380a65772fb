#pragma once
// What pcl_rms_sample does with one scan, and with a sequence.

#include <string>
#include <vector>

#include "cli/command.h"
#include "formats/scan_file.h"
#include "sampling/method.h"
#include "sequence/sequence.h"

namespace pcl_rms::tools {

struct SampleOptions {
  MethodSpec method;
  OutputFormat format;
  bool negative = false;
  bool keep_organized = false;
  bool annotate = false;
  bool normals = false;
  Path indices;  ///< Empty for none, as is the plot.
  Path plot;
  std::optional<Eigen::Vector3d> float_origin;
};

struct SampleStats {
  /// Points in, points out, compression and time.
  std::string summary() const;

  std::string name;
  std::size_t points_in = 0;
  std::size_t voxelized = 0;
  std::size_t points_out = 0;
  double milliseconds = 0;  ///< Of the sampler alone.
  std::string error;        ///< Why a scan of a sequence was not sampled.
};

/// Throws if the scan cannot be read, sampled or written.
SampleStats sampleScan(const Sequence& sequence, std::size_t position, const Path& output,
                       const SampleOptions& options, Notes& notes);

/// The file in the folder for each scan. Throws if two are the same, or one is another input.
std::vector<Path> outputFiles(const Sequence& sequence, const Path& folder,
                              const OutputFormat& format);

/// Samples every scan, naming on standard error those that fail.
std::vector<SampleStats> sampleSequence(const Sequence& sequence, const std::vector<Path>& outputs,
                                        const SampleOptions& options, int jobs);

std::string statsCsv(const std::vector<SampleStats>& stats);

/// The origin of --coordinates float: that of --origin, or else a round place near the first scan
/// that has points, if it lies too far out for floats. Nothing if the coordinates are to be kept.
std::optional<Eigen::Vector3d> floatOrigin(const Arguments& arguments, const Sequence& sequence);

/// With an origin, makes x, y and z floats about it, named in lower case. Without one, notes if
/// PCL's point types could not read them from this file.
void fitCoordinates(Scan& scan, const std::optional<Eigen::Vector3d>& origin, const Path& file,
                    Notes& notes);

}  // namespace pcl_rms::tools
