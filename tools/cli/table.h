#pragma once

#include <algorithm>
#include <string>
#include <vector>

#include "cli/text.h"

namespace pcl_rms::tools {

using Row = std::vector<std::string>;

/// A Markdown table, padded so that it reads on a terminal too. The first row is the header.
inline std::string formatTable(std::vector<Row> rows) {
  std::vector<std::size_t> widths(rows[0].size(), 3);
  const auto length = [](const std::string& utf8) -> std::size_t {
    return std::count_if(utf8.begin(), utf8.end(), [](unsigned char c) { return c >> 6 != 2; });
  };
  for (const Row& row : rows) {
    for (std::size_t i = 0; i < widths.size(); ++i) {
      widths[i] = std::max(widths[i], length(row.at(i)));
    }
  }
  Row rule;
  for (const std::size_t width : widths) {
    rule.push_back(std::string(width - 1, '-') + (rule.empty() ? "-" : ":"));
  }
  rows.insert(rows.begin() + 1, rule);
  std::string text;
  for (const Row& row : rows) {
    for (std::size_t i = 0; i < widths.size(); ++i) {
      const std::string padding(widths[i] - length(row[i]), ' ');
      text += "| " + (i == 0 ? row[i] + padding : padding + row[i]) + " ";
    }
    text += "|\n";
  }
  return text;
}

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
