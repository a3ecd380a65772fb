#include "formats/table_cells.h"

#include <algorithm>

namespace pcl_rms::tools {
namespace {

constexpr auto kNowhere = std::string_view::npos;

/// The first separator outside double quotes.
std::size_t findUnquoted(std::string_view line, std::string_view separators, std::size_t from = 0) {
  bool quoted = false;
  for (std::size_t i = from; i < line.size(); ++i) {
    quoted ^= line[i] == '"';
    if (!quoted && separators.find(line[i]) != kNowhere) {
      return i;
    }
  }
  return kNowhere;
}

/// Whether the digits are like 1,234 or -12,345,678.
bool groupsThousands(std::string_view digits, char mark) {
  digits.remove_prefix(std::min(digits.find_first_not_of("+-"), digits.size()));
  const std::size_t first = digits.find(mark);
  if (first == 0 || first > 3 || digits[0] == '0' || (digits.size() - first) % 4 != 0) {
    return false;
  }
  for (std::size_t i = first; i < digits.size(); ++i) {
    if ((digits[i] == mark) != ((i - first) % 4 == 0)) {
      return false;
    }
  }
  return true;
}

}  // namespace

char findSeparator(std::string_view line) {
  line = trim(line);
  const Words words = splitWords(line);
  const bool all_numbers = words.size() >= 3 && std::all_of(words.begin(), words.end(), [](auto w) {
                             return w.front() != ',' && w.back() != ',' && plainNumber(w);
                           });
  if (all_numbers && line.find(' ') != kNowhere) {
    return ' ';
  }
  for (const char separator : {';', '|', '\t', ','}) {
    const bool tab_after_comma = separator == '\t' && line.find(",\t") != kNowhere;
    if (findUnquoted(line, {&separator, 1}) != kNowhere && !tab_after_comma) {
      return separator;
    }
  }
  return ' ';
}

Words splitCells(std::string_view line, char separator) {
  const std::string_view separators = separator == ' ' ? " \t" : std::string_view(&separator, 1);
  Words cells;
  for (std::size_t start = 0; start <= line.size();) {
    const std::size_t end = std::min(findUnquoted(line, separators, start), line.size());
    std::string_view cell = trim(line.substr(start, end - start));
    if (separator != ' ' || !cell.empty()) {
      if (cell.size() >= 2 && cell.front() == cell.back() && (cell[0] == '"' || cell[0] == '\'')) {
        cell = trim(cell.substr(1, cell.size() - 2));
      }
      cells.push_back(cell);
    }
    start = end + 1;
  }
  while (!cells.empty() && cells.back().empty()) {
    cells.pop_back();
  }
  return cells;
}

std::optional<std::string> plainNumber(std::string_view cell) {
  constexpr std::string_view kMinusSign = "\xE2\x88\x92";
  std::string text = startsWith(cell, kMinusSign)
                         ? "-" + std::string(cell.substr(kMinusSign.size()))
                         : std::string(cell);
  if (const std::size_t last = text.find_last_of(".,"); last != kNowhere) {
    const char other = text[last] == '.' ? ',' : '.';
    const auto decimal = text.begin() + static_cast<std::ptrdiff_t>(last);
    *decimal = '.';
    if (groupsThousands(std::string_view(text).substr(0, last), other)) {
      text.erase(std::remove(text.begin(), decimal, other), decimal);
    }
  }
  return toNumber<double>(text) ? std::optional(text) : std::nullopt;
}

void DecimalMarks::see(std::string_view cell, const LineReader& lines) {
  const std::size_t last = cell.find_last_of(".,");
  if (last == kNowhere) {
    return;
  }
  if (mark_ == 0) {
    mark_ = cell[last];
    first_ = "line " + toText(lines.number()) + ": " + quote(cell);
  } else if (mark_ != cell[last]) {
    throw lines.error(quote(cell) + " has another decimal mark than " + first_ +
                      "; save the file with one mark and no thousands separators");
  }
  could_group_ = could_group_ && groupsThousands(cell, mark_);
}

void DecimalMarks::finish(char separator) const {
  // Spreadsheets use semicolons where the comma is the decimal mark.
  if (mark_ == ',' && could_group_ && separator != ';') {
    throw std::runtime_error(first_ +
                             " may have a decimal comma or a thousands separator; save the file "
                             "with decimal points, or with semicolons between the columns");
  }
}

}  // namespace pcl_rms::tools
