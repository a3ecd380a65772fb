#pragma once

#include <array>
#include <string>
#include <vector>

#include "io/scan.h"
#include "io/text.h"

namespace pcl_rms::tools {

/// What the top of a text table says about its rows.
struct TableLayout {
  LineReader rows{""};  ///< From the line after the header, or the first count or point.
  char separator = ' ';
  std::vector<std::string> names;
  std::array<std::size_t, 3> axes{0, 1, 2};  ///< The columns of x, y and z.
  std::string header;                        ///< As written; empty if there is none.
};

bool isComment(std::string_view line);

/// Passes over titles and comments to the header or the first point.
/// Without a header, `pts` gives further columns Leica's meaning.
TableLayout findLayout(std::string_view text, bool pts, Notes& notes);

}  // namespace pcl_rms::tools
