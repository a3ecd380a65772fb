#pragma once
// What the names above a table's columns mean.

#include <array>
#include <optional>
#include <string>
#include <vector>

#include "cli/text.h"

namespace pcl_rms::tools {

struct ColumnNames {
  std::vector<std::string> names;
  std::array<std::size_t, 3> axes{0, 1, 2};  ///< The columns of x, y and z.
};

/// A column's name in lower case, without a unit in brackets.
std::string withoutUnit(std::string_view cell);

/// Nothing unless the cells name x, y and z. Throws if two name the same.
std::optional<ColumnNames> readNames(const Words& cells);
/// For a table without a header. `pts` gives further columns Leica's meaning.
ColumnNames defaultNames(std::size_t columns, bool pts);
/// From --columns, which names the first columns or all.
ColumnNames givenNames(const std::string& list, std::size_t columns);
/// If the cells are pandas' 0, 1, 2 and so on, perhaps after the empty name of its index.
std::optional<ColumnNames> numberedNames(const Words& cells);

/// Whether some word is a usual name of a column, such as `range`, which a title would not hold.
bool soundsLikeColumns(const Words& words);

}  // namespace pcl_rms::tools
