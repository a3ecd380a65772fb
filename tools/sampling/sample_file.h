#pragma once
// What pcl_rms_sample does with one file, and with a folder.

#include <string>
#include <vector>

#include "io/scan_file.h"
#include "sampling/method.h"

namespace pcl_rms::tools {

struct SampleOptions {
  MethodSpec method;
  OutputFormat format;
  bool negative = false;
  bool keep_organized = false;
  bool annotate = false;
  Path indices;  ///< Empty for none, as is the plot.
  Path plot;
};

struct SampleStats {
  /// Points in, points out, compression and time.
  std::string summary() const;

  Path file;
  std::size_t points_in = 0;
  std::size_t voxelized = 0;
  std::size_t points_out = 0;
  double milliseconds = 0;  ///< Of the sampler alone.
  std::string error;        ///< Why a file of a folder was not sampled.
};

/// Throws if the file cannot be read, sampled or written.
SampleStats sampleFile(const Path& input, const Path& output, const SampleOptions& options,
                       Notes& notes);

/// Samples every scan of the folder, naming on standard error those that fail.
std::vector<SampleStats> sampleFolder(const Path& input, const Path& output,
                                      const SampleOptions& options, int jobs);

std::string statsCsv(const std::vector<SampleStats>& stats);

}  // namespace pcl_rms::tools
