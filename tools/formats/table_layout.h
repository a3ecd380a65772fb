#pragma once

#include <string>

#include "cli/text.h"
#include "formats/scan.h"
#include "formats/table_header.h"

namespace pcl_rms::tools {

/// What the top of a text table says about its rows.
struct TableLayout {
  LineReader rows{""};  ///< From the line after the header, or the first count or point.
  char separator = ' ';
  ColumnNames columns;
  std::string header;  ///< As written; empty if there is none.
};

bool isComment(std::string_view line);
/// Without the marks that make it a comment.
std::string_view withoutMarks(std::string_view line);

/// Passes over titles and comments to the header or the first point.
/// `columns` is the value of --columns. Without it and a header, `pts` gives Leica's names.
TableLayout findLayout(std::string_view text, const std::string& columns, bool pts, Notes& notes);

}  // namespace pcl_rms::tools
