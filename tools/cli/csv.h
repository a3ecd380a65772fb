#pragma once

#include <string>
#include <string_view>

#include "cli/text.h"

namespace pcl_rms::tools {

/// A CSV cell that stays text: quoted if need be, and never a spreadsheet's formula.
inline std::string csvText(std::string_view text) {
  std::string cell = printable(text);
  if (trim(cell).find_first_of("=+-@") == 0) {
    cell.insert(0, "'");
  }
  if (cell.find_first_of(",;|\"") == std::string::npos) {
    return cell;
  }
  std::string quoted = "\"";
  for (const char c : cell) {
    quoted.append(c == '"' ? 2 : 1, c);
  }
  return quoted + "\"";
}

}  // namespace pcl_rms::tools
