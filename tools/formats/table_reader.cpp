// Reads a text table twice: once to check it and choose each column's type, once for the values.

#include <algorithm>

#include "formats/fields.h"
#include "formats/formats.h"
#include "formats/table_cells.h"
#include "formats/table_layout.h"

namespace pcl_rms::tools {
namespace {

bool isMissing(std::string_view cell) {
  const std::string lower = lowerCase(cell);
  return lower.empty() || lower == "na" || lower == "n/a" || lower == "#n/a" || lower == "null";
}

/// Whether the nearest float gives the number back, to the last digit written.
bool floatHolds(std::string_view number) {
  const double value = *toNumber<double>(number);
  const std::size_t e = std::min(number.find_first_of("eE"), number.size());
  const std::size_t point = number.find('.');
  if (point > e && e == number.size() && std::abs(value) > 0x1p53) {
    return !std::isfinite(value);  // An integer of which even the double may have lost digits.
  }
  const double decimals = point < e ? static_cast<double>(e - point - 1) : 0;
  const double exponent =
      e < number.size() ? toNumber<double>(number.substr(e + 1)).value_or(0) : 0;
  const auto narrow = static_cast<float>(value);
  return !std::isfinite(value) || narrow == value ||
         std::abs(narrow - value) <= 0.5 * std::pow(10.0, exponent - decimals);
}

/// The narrowest type that holds a column.
struct Column {
  void seeNumber(std::string_view number) {
    bytes = bytes && toNumber<std::uint8_t>(number);
    integers = integers && toNumber<std::int64_t>(number);
    naturals = naturals && toNumber<std::uint64_t>(number);
    floats = floats && floatHolds(number);
  }

  std::uint8_t type(const std::string& name) const {
    if (bytes && (name == "red" || name == "green" || name == "blue" || name == "alpha")) {
      return Field::UINT8;
    }
    return floats     ? std::uint8_t{Field::FLOAT32}
           : integers ? kInt64
           : naturals ? kUint64
                      : std::uint8_t{Field::FLOAT64};
  }

  bool bytes = true;
  bool integers = true;
  bool naturals = true;
  bool floats = true;
  std::string first_text;  ///< The line and cell that is not a number.
};

/// Calls visit(cells, lines) for each point, checks count lines, and returns the number of points.
template <typename Visit>
std::uint64_t forEachRow(const TableLayout& layout, const Visit& visit) {
  LineReader lines = layout.rows;
  std::uint64_t rows = 0;
  std::optional<std::uint64_t> promised;  // A .pts may have a count above each of several blocks.
  while (const auto line = lines.next(layout.separator == '\t')) {
    Words cells = splitCells(*line, layout.separator);
    const auto written =
        static_cast<std::size_t>(std::count(line->begin(), line->end(), layout.separator)) + 1;
    const bool is_full =
        layout.separator != ' ' && written >= layout.columns.names.size() && !promised;
    if ((cells.empty() && !is_full) || isComment(*line) || *line == layout.header) {
      continue;
    }
    if (cells.size() == 1 && !(is_full && layout.columns.axes[0] > 0) &&
        rows == promised.value_or(0) && toNumber<std::uint64_t>(cells[0])) {
      promised = rows + *toNumber<std::uint64_t>(cells[0]);
      continue;
    }
    if (cells.size() > layout.columns.names.size() ||
        (layout.separator == ' ' ? cells.size() : written) < layout.columns.names.size()) {
      throw lines.error(toText(cells.size()) + " values where there are " +
                        toText(layout.columns.names.size()) + " columns, in " + quote(*line));
    }
    cells.resize(layout.columns.names.size());
    visit(cells, lines);
    ++rows;
  }
  if (promised.value_or(rows) != rows) {
    throw std::runtime_error("the count line says " + toText(*promised) +
                             " points, but there are " + toText(rows));
  }
  return rows;
}

Scan parse(std::string_view bytes, const ReadOptions& options, bool pts, Notes& notes) {
  std::string storage;
  const std::string_view text = decodeText(bytes, storage);
  if (text.substr(0, 4096).find('\0') != std::string_view::npos) {
    throw std::runtime_error("it is not a text file");
  }
  const TableLayout layout = findLayout(text, options.columns, pts, notes);
  const std::size_t width = layout.columns.names.size();
  const auto is_axis = [&](std::size_t i) {
    return std::count(layout.columns.axes.begin(), layout.columns.axes.end(), i) != 0;
  };

  std::vector<Column> columns(width);
  DecimalMarks marks;
  const std::uint64_t rows = forEachRow(layout, [&](const Words& cells, const LineReader& lines) {
    const auto& axes = layout.columns.axes;
    const bool has_no_place =
        std::all_of(axes.begin(), axes.end(), [&](std::size_t i) { return isMissing(cells[i]); });
    for (std::size_t i = 0; i < width; ++i) {
      Column& column = columns[i];
      if (const auto number = plainNumber(cells[i])) {
        marks.see(cells[i], lines);
        column.seeNumber(*number);
      } else if (isMissing(cells[i]) && (!is_axis(i) || has_no_place)) {
        column.bytes = column.integers = column.naturals = false;
      } else if (column.first_text.empty()) {
        column.first_text = lines
                                .error(quote(cells[i]) + " in column " +
                                       quote(layout.columns.names[i]) + " is not a number")
                                .what();
        if (is_axis(i)) {
          throw std::runtime_error(column.first_text);
        }
      }
    }
  });
  marks.finish(layout.separator);

  Scan scan;
  std::vector<std::size_t> kept;
  const bool float_axes = std::all_of(layout.columns.axes.begin(), layout.columns.axes.end(),
                                      [&](std::size_t i) { return columns[i].floats; });
  for (std::size_t i = 0; i < width; ++i) {
    if (is_axis(i)) {  // All three alike, which is what other programs expect.
      columns[i].integers = columns[i].naturals = false;
      columns[i].floats = float_axes;
    }
    if (columns[i].first_text.empty()) {
      addField(scan.cloud, layout.columns.names[i], columns[i].type(layout.columns.names[i]));
      kept.push_back(i);
    } else {
      notes.push_back("dropped field " + quote(layout.columns.names[i]) + ": " +
                      columns[i].first_text);
    }
  }
  allocate(scan.cloud, rows);
  std::uint8_t* point = scan.cloud.data.data();
  forEachRow(layout, [&](const Words& cells, const LineReader& /*lines*/) {
    for (std::size_t f = 0; f < kept.size(); ++f) {
      const Field& field = scan.cloud.fields[f];
      parseValue(plainNumber(cells[kept[f]]).value_or("nan"), field.datatype, point + field.offset);
    }
    point += scan.cloud.point_step;
  });
  packColour(scan.cloud);
  return scan;
}

}  // namespace

Scan parseTable(std::string_view bytes, const ReadOptions& options, Notes& notes) {
  return parse(bytes, options, false, notes);
}

Scan parsePts(std::string_view bytes, const ReadOptions& options, Notes& notes) {
  return parse(bytes, options, true, notes);
}

}  // namespace pcl_rms::tools
