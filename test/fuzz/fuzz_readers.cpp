// For libFuzzer. The first byte chooses the reader. What is read must be written and read again.

#include <unistd.h>

#include <array>
#include <cstdlib>
#include <fstream>
#include <stdexcept>

#include "formats/scan_file.h"
#include "formats/trajectory.h"
#include "recordings/recording.h"

// NOLINTNEXTLINE(readability-identifier-naming): libFuzzer's name
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  namespace tools = pcl_rms::tools;
  constexpr std::array kNames{".pcd", ".ply", ".bin", ".pcd.bin", ".csv", ".pts"};
  if (size == 0) {
    return 0;
  }
  const std::string_view bytes(reinterpret_cast<const char*>(data) + 1, size - 1);
  const std::size_t reader = data[0] % (kNames.size() + 5);
  tools::Notes notes;
  tools::Scan scan;
  try {
    if (reader == kNames.size()) {
      tools::parseTrajectory(bytes);
      return 0;
    }
    if (reader == kNames.size() + 1) {
      (data[0] < 128 ? void(tools::parseCalibration(bytes)) : void(tools::parseTimes(bytes)));
      return 0;
    }
    if (reader < kNames.size()) {
      scan = tools::parseScan(kNames[reader], bytes, notes);
    } else {
      const std::string file = "input_" + std::to_string(getpid()) +
                               std::array{".bag", ".mcap", ".db3"}[reader - kNames.size() - 2];
      std::ofstream(file, std::ios::binary) << bytes;
      if (data[0] >= 192) {
        tools::Recording({file}, {tools::Content::Motion}, notes).trajectory();
        return 0;
      }
      tools::Recording recording({file}, {}, notes);
      for (std::size_t i = 0; i < recording.stamps().size(); ++i) {
        scan = recording.read(i, notes);
      }
    }
  } catch (const std::runtime_error&) {
    return 0;
  }
  for (const char* name : kNames) {
    const std::string written = tools::formatScan(name, scan, {}, notes);
    // Unless its layout is named, a .bin of absurd coordinates is refused.
    const tools::ReadOptions options{std::string_view(name) == ".pcd.bin" ? "nuscenes" : "", ""};
    if (name[1] == 'p' && tools::parseScan(name, written, notes, options).size() != scan.size()) {
      std::abort();
    }
  }
  return 0;
}
