#include "formats/pose_columns.h"

#include <algorithm>

#include "formats/table_header.h"

namespace pcl_rms::tools {
namespace {

bool mentions(std::string_view name, std::string_view parts) {
  const Words words = splitWords(parts);
  return std::any_of(words.begin(), words.end(),
                     [&](auto word) { return name.find(word) != std::string_view::npos; });
}

std::optional<Stamp> timeUnitOf(const std::string& cell) {
  for (const auto& [name, unit] :
       {std::pair<std::string, Stamp>("ns", 1), {"us", 1000}, {"ms", 1'000'000}}) {
    if (mentions(cell, "[" + name + "]") || mentions(cell, "(" + name + ")") ||
        endsWith(cell, "_" + name)) {
      return unit;
    }
  }
  return std::nullopt;
}

}  // namespace

std::optional<PoseColumns> PoseColumns::fromHeader(const Words& names) {
  PoseColumns columns{names.size(), {}, {}, {}, {}, {}};
  std::array<std::optional<std::size_t>, 4> position;
  std::array<std::optional<std::size_t>, 4> quaternion;
  for (std::size_t i = names.size(); i-- > 0;) {  // Backwards, so that the first of a kind stays.
    const std::string cell = lowerCase(names[i]);
    const std::string name = withoutUnit(cell);
    const std::size_t axis = std::string_view("xyzw").find(name.empty() ? ' ' : name.back());
    if (mentions(name, "nsec nanosec")) {
      columns.nanoseconds = i;
    } else if (name == "t" || mentions(name, "time stamp sec")) {
      // When a message was stamped comes before when it was recorded.
      if (!columns.time || !mentions(lowerCase(names[*columns.time]), "header")) {
        columns.time = i;
        columns.time_unit = timeUnitOf(cell);
      }
    } else if (axis > 3 || mentions(name, "twist vel index yaw")) {
      continue;
    } else if (name[0] == 'q' || name == "w" || mentions(name, "quat orientation rot")) {
      quaternion[axis] = i;
    } else if (name.size() == 1 || name[0] == 't' || name[0] == 'p' ||
               mentions(name, "pos trans")) {
      position[axis] = i;
    }
  }
  if (!position[0] || !position[1] || !position[2]) {
    return std::nullopt;
  }
  columns.position = {*position[0], *position[1], *position[2]};
  if (std::all_of(quaternion.begin(), quaternion.end(), [](auto q) { return q.has_value(); })) {
    columns.quaternion = {*quaternion[0], *quaternion[1], *quaternion[2], *quaternion[3]};
  }
  if (!columns.time && columns.nanoseconds) {
    columns.time = std::exchange(columns.nanoseconds, std::nullopt);
    columns.time_unit = 1;
  }
  return columns;
}

}  // namespace pcl_rms::tools
