#pragma once
// The cells of a text table as people and spreadsheets write them.

#include <optional>
#include <string>
#include <string_view>

#include "cli/text.h"

namespace pcl_rms::tools {

/// What separates the line's cells: one of `;`, tab, `|` and `,`, or a space for any blanks.
char findSeparator(std::string_view line);

/// The cells without their blanks and quotes. Empty ones at the end are left out.
Words splitCells(std::string_view line, char separator);

/// The cell in C's spelling, if it is a number in any: with a decimal comma, say.
std::optional<std::string> plainNumber(std::string_view cell);

/// Watches a file's numbers for marks that could be decimal or could group thousands.
class DecimalMarks {
 public:
  /// Throws if this cell's decimal mark is not that of an earlier one.
  void see(std::string_view cell, const LineReader& lines);
  /// Throws if nothing in the file tells what its commas mean.
  void finish(char separator) const;

 private:
  char mark_ = 0;
  std::string first_;  ///< Where the mark was first seen.
  bool could_group_ = true;
};

}  // namespace pcl_rms::tools
