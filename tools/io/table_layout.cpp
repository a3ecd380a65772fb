#include "io/table_layout.h"

#include <algorithm>

#include "io/table_cells.h"

namespace pcl_rms::tools {
namespace {

constexpr std::array<const char*, 3> kAxes{"x", "y", "z"};

/// Whether a header's cell names the axis: x, X [m], x_m, pos.x, Easting, ParaView's Points:0.
bool namesAxis(std::string_view cell, std::size_t axis, bool exactly) {
  const std::string name = lowerCase(trim(cell.substr(0, cell.find_first_of("(["))));
  const std::array<std::string_view, 3> surveyed{"easting", "northing", "elevation height"};
  std::vector<std::string> others{std::string(kAxes[axis]) + "_m", "points:" + toText(axis),
                                  "points_m_xyz:" + toText(axis)};
  for (const std::string_view word : splitWords(surveyed[axis])) {
    others.emplace_back(word);
  }
  for (const std::string prefix : {"pos_", "pos.", "position_", "position.", "point_"}) {
    others.push_back(prefix + kAxes[axis]);
  }
  return exactly ? name == kAxes[axis] : std::count(others.begin(), others.end(), name) != 0;
}

/// Fills the layout if the line is a header that names x, y and z.
bool readHeader(std::string_view line, const LineReader& lines, TableLayout& layout) {
  const std::string_view bare = line.substr(std::min(line.find_first_not_of("#/% "), line.size()));
  const Words cells = splitCells(bare, findSeparator(bare));
  std::vector<std::string> names(cells.begin(), cells.end());
  std::array<std::size_t, 3> axes{};
  for (std::size_t axis = 0; axis < 3; ++axis) {
    std::vector<std::size_t> found;
    for (const bool exactly : {true, false}) {
      for (std::size_t i = 0; i < cells.size() && (exactly || found.empty()); ++i) {
        if (namesAxis(cells[i], axis, exactly)) {
          found.push_back(i);
        }
      }
    }
    if (found.empty()) {
      return false;
    }
    if (found.size() > 1) {
      throw lines.error(std::string("two columns are named ") + kAxes[axis]);
    }
    axes[axis] = found[0];
    names[found[0]] = kAxes[axis];
  }
  for (std::size_t i = 0; i < names.size(); ++i) {
    names[i] = std::string(trim(printable(names[i])));
    names[i] = names[i].empty() ? "column" + toText(i + 1) : names[i];
  }
  layout = {lines, findSeparator(bare), names, axes, std::string(line)};
  return true;
}

std::vector<std::string> defaultNames(std::size_t columns, bool pts) {
  std::vector<std::string> names(kAxes.begin(), kAxes.end());
  if (columns == 4 || (pts && columns == 7)) {
    names.emplace_back("intensity");
  }
  if (pts && (columns == 6 || columns == 7)) {
    names.insert(names.end(), {"red", "green", "blue"});
  }
  while (names.size() < columns) {
    names.push_back("column" + toText(names.size() + 1));
  }
  return names;
}

std::size_t countNumbers(const Words& cells) {
  return std::count_if(cells.begin(), cells.end(),
                       [](auto c) { return plainNumber(c).has_value(); });
}

}  // namespace

bool isComment(std::string_view line) {
  line = trim(line);
  // A spreadsheet's error in the first cell is a damaged row, and must not pass for a comment.
  static const Words errors = splitWords("#N/A #DIV/0! #VALUE! #REF! #NAME? #NUM! #NULL!");
  return startsWith(line, "//") ||
         (startsWith(line, "#") && std::none_of(errors.begin(), errors.end(), [&](auto error) {
            return startsWith(line, error);
          }));
}

TableLayout findLayout(std::string_view text, bool pts, Notes& notes) {
  constexpr std::size_t kMostLinesAbove = 1000;
  TableLayout layout;
  LineReader lines(text);
  LineReader start = lines;  // After the last title.
  std::string_view title;
  for (std::size_t above = 0; const auto line = lines.next(); ++above) {
    const char separator = findSeparator(*line);
    const Words cells = splitCells(*line, separator);
    const std::size_t numbers = isComment(*line) ? 0 : countNumbers(cells);
    if (above == kMostLinesAbove) {
      throw lines.error("there is no point yet; a point is three or more numbers on a line");
    }
    if (numbers < 3 && readHeader(*line, lines, layout)) {
      continue;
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
      continue;
    }
    if (!layout.header.empty()) {
      // "# x, y, z" may stand over columns between blanks.
      layout.separator = layout.separator == ' ' || separator == ' ' ? separator : layout.separator;
      return layout;
    }
    if (!title.empty() && separator != ' ' && splitCells(title, separator).size() == cells.size()) {
      throw start.error("the header " + quote(title) + " does not name the columns x, y and z");
    }
    if (!title.empty()) {
      notes.push_back("took " + quote(title) + " for a title, and the first columns for x, y, z");
    }
    return {start, separator, defaultNames(cells.size(), pts), {0, 1, 2}, ""};
  }
  if (layout.header.empty() && !title.empty()) {
    throw start.error(quote(title) + " is not a point, and no point follows");
  }
  return layout.header.empty() ? TableLayout{start, ' ', defaultNames(3, pts), {0, 1, 2}, ""}
                               : layout;
}

}  // namespace pcl_rms::tools
