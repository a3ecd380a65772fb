#include "formats/table_header.h"

#include <algorithm>

namespace pcl_rms::tools {
namespace {

constexpr std::array<const char*, 3> kAxes{"x", "y", "z"};

/// Whether a header's cell names the axis: x, X [m], x_m, pos.x, Easting, ParaView's Points:0, or
/// Ouster's X1 for the first return.
bool namesAxis(std::string_view cell, std::size_t axis, bool exactly) {
  const std::string name = withoutUnit(cell);
  const std::string letter = kAxes[axis];
  const std::array<std::string_view, 3> surveyed{"easting", "northing", "elevation height"};
  std::vector<std::string> others{letter + "_m", letter + "1"};
  for (const std::string_view word : splitWords(surveyed[axis])) {
    others.emplace_back(word);
  }
  for (const std::string prefix : {"point:", "points:", "points_", "points_m_xyz:"}) {
    others.push_back(prefix + toText(axis));
  }
  for (const std::string prefix : {"pos_", "pos.", "position_", "position.", "point_"}) {
    others.push_back(prefix + letter);
  }
  return exactly ? name == letter : std::count(others.begin(), others.end(), name) != 0;
}

}  // namespace

std::string withoutUnit(std::string_view cell) {
  return lowerCase(trim(cell.substr(0, cell.find_first_of("(["))));
}

std::optional<ColumnNames> readNames(const Words& cells) {
  ColumnNames columns{{cells.begin(), cells.end()}};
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
      return std::nullopt;
    }
    if (found.size() > 1) {
      throw std::runtime_error(std::string("two columns are named ") + kAxes[axis]);
    }
    columns.axes[axis] = found[0];
    columns.names[found[0]] = kAxes[axis];
  }
  for (std::size_t i = 0; i < cells.size(); ++i) {
    const std::string name(trim(printable(columns.names[i])));
    columns.names[i] = name.empty() ? "column" + toText(i + 1) : name;
  }
  return columns;
}

ColumnNames defaultNames(std::size_t columns, bool pts) {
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
  return {names};
}

ColumnNames givenNames(const std::string& list, std::size_t columns) {
  Words cells = splitWords(list, ", ");
  if (cells.size() > columns) {
    throw std::runtime_error("--columns has " + toText(cells.size()) + " names for " +
                             toText(columns) + " columns");
  }
  std::replace(cells.begin(), cells.end(), std::string_view("_"), std::string_view());
  cells.resize(columns);
  if (const auto names = readNames(cells)) {
    return *names;
  }
  throw std::runtime_error("--columns must name x, y and z");
}

std::optional<ColumnNames> numberedNames(const Words& cells) {
  const std::size_t first = !cells.empty() && cells[0].empty() ? 1 : 0;
  for (std::size_t i = first; i < std::max(cells.size(), first + 3); ++i) {
    if (i >= cells.size() || cells[i] != toText(i - first)) {
      return std::nullopt;
    }
  }
  ColumnNames columns = defaultNames(cells.size() - first, false);
  columns.names.insert(columns.names.begin(), first, "index");
  columns.axes = {first, first + 1, first + 2};
  return columns;
}

bool soundsLikeColumns(const Words& words) {
  const Words usual = splitWords(
      "t time timestamp stamp id idx index row col column ring channel beam laser range distance "
      "depth azimuth elevation theta phi lat lon latitude longitude intensity reflectivity tx qw "
      "x y z u v");
  return std::any_of(words.begin(), words.end(), [&](std::string_view word) {
    return std::count(usual.begin(), usual.end(), withoutUnit(word)) != 0;
  });
}

}  // namespace pcl_rms::tools
