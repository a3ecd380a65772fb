// The headerless arrays of floats of KITTI and nuScenes.

#include <cstring>

#include "cli/text.h"
#include "formats/fields.h"
#include "formats/formats.h"

namespace pcl_rms::tools {
namespace {

constexpr std::array kNames{"x", "y", "z", "intensity", "ring"};
constexpr std::size_t kKittiFloats = 4;
constexpr std::size_t kNuScenesFloats = 5;

std::string format(const Scan& scan, std::size_t floats, Notes& notes) {
  std::string bytes(scan.size() * floats * sizeof(float), '\0');
  for (const Field& field : scan.cloud.fields) {
    std::size_t column = 0;
    while (column < floats && findField(scan.cloud.fields, kNames[column]) != &field) {
      ++column;
    }
    if (column == floats || field.count != 1) {
      notes.push_back("dropped field " + quote(field.name) + ": the format has no place for it");
      continue;
    }
    bool rounded = false;
    for (std::size_t i = 0; i < scan.size(); ++i) {
      const double exact = loadValue(field.datatype, scan.point(i) + field.offset);
      const auto value = static_cast<float>(exact);
      rounded |= value != exact && !std::isnan(exact);
      std::memcpy(&bytes[(i * floats + column) * sizeof value], &value, sizeof value);
    }
    if (rounded) {
      notes.push_back("rounded field " + quote(field.name) + " to the format's floats");
    }
  }
  return bytes;
}

}  // namespace

std::string formatKitti(const Scan& scan, Encoding /*encoding*/, Notes& notes) {
  return format(scan, kKittiFloats, notes);
}

std::string formatNuScenes(const Scan& scan, Encoding /*encoding*/, Notes& notes) {
  return format(scan, kNuScenesFloats, notes);
}

}  // namespace pcl_rms::tools
