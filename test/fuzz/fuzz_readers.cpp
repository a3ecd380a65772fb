// For libFuzzer. The first byte chooses the reader. What is read must be written and read again.

#include <array>
#include <cstdlib>
#include <stdexcept>

#include "io/scan_file.h"
#include "io/trajectory.h"

// NOLINTNEXTLINE(readability-identifier-naming): libFuzzer's name
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  namespace tools = pcl_rms::tools;
  constexpr std::array kNames{".pcd", ".ply", ".bin", ".pcd.bin", ".csv", ".pts"};
  if (size == 0) {
    return 0;
  }
  const std::string_view bytes(reinterpret_cast<const char*>(data) + 1, size - 1);
  const std::size_t reader = data[0] % (kNames.size() + 2);
  tools::Notes notes;
  tools::Scan scan;
  try {
    if (reader == kNames.size()) {
      tools::parseTrajectory(bytes);
      return 0;
    }
    if (reader > kNames.size()) {
      tools::parseCalibration(bytes);
      return 0;
    }
    scan = tools::parseScan(kNames[reader], bytes, notes);
  } catch (const std::runtime_error&) {
    return 0;
  }
  for (const char* name : kNames) {
    const std::string written = tools::formatScan(name, scan, {}, notes);
    if (name[1] == 'p' && tools::parseScan(name, written, notes).size() != scan.size()) {
      std::abort();
    }
  }
  return 0;
}
