#include <algorithm>

#include "cli/table.h"
#include "cli/text.h"
#include "formats/fields.h"
#include "formats/formats.h"

namespace pcl_rms::tools {
namespace {

/// Every value of a point, with x, y and z first.
Fields columnsOf(const Scan& scan) {
  const auto axes = coordinateFields(scan.cloud.fields);
  Fields columns(axes.begin(), axes.end());
  for (const Field& field : scalarFields(scan.cloud.fields)) {
    const auto same = [&](const Field& axis) { return axis.offset == field.offset; };
    if (std::none_of(axes.begin(), axes.end(), same)) {
      columns.push_back(field);
    }
  }
  return columns;
}

std::string withRows(std::string text, const Scan& scan, const Fields& columns, char separator) {
  for (std::size_t i = 0; i < scan.size(); ++i) {
    appendRow(text, columns, scan.point(i), separator);
  }
  return text;
}

}  // namespace

std::string formatCsv(const Scan& scan, Encoding /*encoding*/, Notes& /*notes*/) {
  const Fields columns = columnsOf(scan);
  std::vector<std::string> names;
  for (const Field& column : columns) {
    names.push_back(csvText(column.name));
  }
  return withRows(join(names, ",") + "\n", scan, columns, ',');
}

std::string formatXyz(const Scan& scan, Encoding /*encoding*/, Notes& /*notes*/) {
  const Fields columns = columnsOf(scan);
  std::string header = "#";
  for (const Field& column : columns) {
    header += " " + headerName(column.name);
  }
  return withRows(columns.size() > 3 ? header + "\n" : "", scan, columns, ' ');
}

std::string formatPts(const Scan& scan, Encoding /*encoding*/, Notes& notes) {
  const Fields all = columnsOf(scan);
  Fields columns(all.begin(), all.begin() + 3);
  for (const Words& group : {Words{"intensity"}, Words{"red", "green", "blue"}}) {
    if (std::all_of(group.begin(), group.end(), [&](auto name) { return findField(all, name); })) {
      for (const std::string_view name : group) {
        columns.push_back(*findField(all, name));
      }
    }
  }
  for (const Field& field : all) {
    if (findField(columns, field.name) == nullptr) {
      notes.push_back("dropped field " + quote(field.name) + ": PTS has no place for it");
    }
  }
  return withRows(toText(scan.size()) + "\n", scan, columns, ' ');
}

}  // namespace pcl_rms::tools
