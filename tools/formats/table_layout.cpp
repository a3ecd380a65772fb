#include "formats/table_layout.h"

#include <algorithm>

#include "formats/table_cells.h"

namespace pcl_rms::tools {
namespace {

Words headerCells(std::string_view line) {
  const std::string_view bare = withoutMarks(line);
  return splitCells(bare, findSeparator(bare));
}

/// Fills the layout if the line is a header that names x, y and z.
bool readHeader(std::string_view line, const LineReader& lines, TableLayout& layout) {
  std::optional<ColumnNames> columns;
  try {
    columns = readNames(headerCells(line));
  } catch (const std::runtime_error& error) {
    throw lines.error(error.what() + std::string("; name the columns with --columns"));
  }
  if (columns) {
    layout = {lines, findSeparator(line), *columns, std::string(line)};
  }
  return columns.has_value();
}

/// Fills the layout if the line is pandas' header of column numbers. Without an index it could be a
/// point too, but then the next would hardly have decimals.
bool readNumberedHeader(std::string_view line, const LineReader& lines, TableLayout& layout) {
  const char separator = findSeparator(line);
  const auto columns = separator == ' ' ? std::nullopt : numberedNames(splitCells(line, separator));
  const std::string_view next = LineReader(lines).next().value_or("");
  if (!columns || (columns->axes[0] == 0 && next.find('.') == std::string_view::npos)) {
    return false;
  }
  layout = {lines, separator, *columns, std::string(line)};
  return true;
}

std::size_t countNumbers(const Words& cells) {
  return std::count_if(cells.begin(), cells.end(),
                       [](auto c) { return plainNumber(c).has_value(); });
}

/// Refuses to pass over the line above a table if it names each column, but no coordinates.
void checkNoHeader(std::string_view above, const LineReader& at, std::size_t columns,
                   Notes& notes) {
  const Words cells = headerCells(above);
  const bool between_blanks = findSeparator(above) == ' ';
  const auto units = std::count_if(cells.begin(), cells.end(), [&](std::string_view cell) {
    return between_blanks && cell.find_first_of("([") == 0;
  });
  const bool names_each =
      cells.size() - units == columns && (!isComment(above) || countNumbers(cells) == 0);
  if (names_each && (!between_blanks || soundsLikeColumns(cells))) {
    throw at.error("the header " + quote(above) +
                   " does not name the columns x, y and z; say which they are with --columns, such "
                   "as --columns time,x,y,z");
  }
  if (names_each || !isComment(above)) {
    notes.push_back("took " + quote(above) +
                    " for a title, and the first columns for x, y, z; --columns names others");
  }
}

}  // namespace

std::string_view withoutMarks(std::string_view line) {
  return line.substr(std::min(line.find_first_not_of("#/% "), line.size()));
}

bool isComment(std::string_view line) {
  line = trim(line);
  // A spreadsheet's error in the first cell is a damaged row, and must not pass for a comment.
  static const Words errors = splitWords("#N/A #DIV/0! #VALUE! #REF! #NAME? #NUM! #NULL!");
  return startsWith(line, "//") ||
         (startsWith(line, "#") && std::none_of(errors.begin(), errors.end(), [&](auto error) {
            return startsWith(line, error);
          }));
}

TableLayout findLayout(std::string_view text, const std::string& columns, bool pts, Notes& notes) {
  constexpr std::size_t kMostLinesAbove = 1000;
  TableLayout layout;
  LineReader lines(text);
  LineReader start = lines;  // After the last title.
  std::string_view title;
  std::vector<std::pair<std::string_view, LineReader>> above_rows;  // Titles and comments.
  for (std::size_t above = 0; const auto line = lines.next(); ++above) {
    const char separator = findSeparator(*line);
    const Words cells = splitCells(*line, separator);
    const std::size_t numbers = isComment(*line) ? 0 : countNumbers(cells);
    if (above == kMostLinesAbove) {
      throw lines.error("there is no point yet; a point is three or more numbers on a line");
    }
    if (numbers < 3 && columns.empty() && readHeader(*line, lines, layout)) {
      continue;
    }
    if (above == 0 && readNumberedHeader(*line, lines, layout)) {
      notes.push_back("took " + quote(*line) + " for the numbers of the columns");
      continue;
    }
    if (isComment(*line)) {
      above_rows.emplace_back(*line, lines);
    }
    if (cells.empty() || isComment(*line) ||
        (cells.size() == 1 && toNumber<std::uint64_t>(cells[0]))) {
      continue;
    }
    // A damaged first point must not pass for a title.
    const bool is_point = numbers >= 2 && (!layout.header.empty() || 2 * numbers > cells.size() ||
                                           plainNumber(cells[0]).has_value());
    if (numbers == 0 && !layout.header.empty() && layout.rows.number() + 1 == lines.number() &&
        start.number() < layout.rows.number()) {
      notes.push_back("took " + quote(*line) + " for a row of units, and converted nothing");
      layout.rows = lines;
    }
    if (!is_point) {
      title = *line;
      start = lines;
      above_rows.emplace_back(*line, lines);
      continue;
    }
    if (!columns.empty()) {
      return {layout.header.empty() ? start : layout.rows, separator,
              givenNames(columns, cells.size()), ""};
    }
    if (!layout.header.empty()) {
      // "# x, y, z" may stand over columns between blanks.
      layout.separator = layout.separator == ' ' || separator == ' ' ? separator : layout.separator;
      return layout;
    }
    if (cells.size() < 3) {
      throw lines.error("2 values, so z is missing, in " + quote(*line));
    }
    for (const auto& [text_above, at] : above_rows) {
      if (isComment(text_above) || text_above.data() == title.data()) {
        checkNoHeader(text_above, at, cells.size(), notes);
      }
    }
    return {start, separator, defaultNames(cells.size(), pts), ""};
  }
  if (layout.header.empty() && !title.empty()) {
    throw start.error(quote(title) + " is not a point, and no point follows");
  }
  return layout.header.empty() ? TableLayout{start, ' ', defaultNames(3, pts), ""} : layout;
}

}  // namespace pcl_rms::tools
