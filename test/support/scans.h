#pragma once

#include <string>

#include "formats/fields.h"
#include "formats/scan_file.h"
#include "support/errors.h"

namespace pcl_rms::test {

inline tools::Scan parsed(const std::string& name, const std::string& bytes) {
  tools::Notes notes;
  return tools::parseScan(name, bytes, notes);
}

inline std::string formatted(const std::string& name, const tools::Scan& scan,
                             const std::string& format = "") {
  tools::Notes notes;
  return tools::formatScan(name, scan, tools::OutputFormat::parse(format), notes);
}

/// The file's names and values, as CSV.
inline std::string content(const std::string& name, const std::string& bytes) {
  return formatted(".csv", parsed(name, bytes));
}

inline std::string refusal(const std::string& name, const std::string& bytes) {
  return errorOf<std::runtime_error>([&] { parsed(name, bytes); });
}

}  // namespace pcl_rms::test
