// The headerless arrays of floats of KITTI and nuScenes.

#include <algorithm>
#include <cstring>

#include "io/fields.h"
#include "io/formats.h"
#include "io/text.h"

namespace pcl_rms::tools {
namespace {

constexpr std::array kNames{"x", "y", "z", "intensity", "ring"};
constexpr std::size_t kKittiFloats = 4;
constexpr std::size_t kNuScenesFloats = 5;

/// Whether every fifth float is a beam's number, and not always the same one.
bool hasRings(std::string_view bytes) {
  constexpr std::size_t kStep = kNuScenesFloats * sizeof(float);
  float low = 255;
  float high = 0;
  for (std::size_t end = kStep; end <= bytes.size(); end += kStep) {
    float ring = 0;
    std::memcpy(&ring, &bytes[end - sizeof ring], sizeof ring);
    if (ring != std::floor(ring) || ring < 0 || ring > 255) {
      return false;
    }
    low = std::min(low, ring);
    high = std::max(high, ring);
  }
  return bytes.size() % kStep == 0 && bytes.size() >= 100 * kStep && low < high;
}

Scan parse(std::string_view bytes, std::size_t floats) {
  Scan scan;
  for (std::size_t i = 0; i < floats; ++i) {
    addField(scan.cloud, kNames[i], Field::FLOAT32);
  }
  if (bytes.size() % scan.cloud.point_step != 0) {
    throw std::runtime_error("its " + toText(bytes.size()) + " bytes are not whole points of " +
                             toText(floats) +
                             " floats (.bin has 4, .pcd.bin has 5); is it truncated?");
  }
  allocate(scan.cloud, bytes.size() / scan.cloud.point_step);
  std::copy(bytes.begin(), bytes.end(), scan.cloud.data.begin());
  return scan;
}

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

Scan parseKitti(std::string_view bytes, Notes& /*notes*/) {
  // A grid of small whole numbers has them in its other columns too.
  if (hasRings(bytes) && !hasRings(bytes.substr(4, bytes.size() - 20))) {
    throw std::runtime_error("it holds five floats a point, as nuScenes does; name it .pcd.bin");
  }
  return parse(bytes, kKittiFloats);
}

std::string formatKitti(const Scan& scan, Encoding /*encoding*/, Notes& notes) {
  return format(scan, kKittiFloats, notes);
}

Scan parseNuScenes(std::string_view bytes, Notes& /*notes*/) {
  return parse(bytes, kNuScenesFloats);
}

std::string formatNuScenes(const Scan& scan, Encoding /*encoding*/, Notes& notes) {
  return format(scan, kNuScenesFloats, notes);
}

}  // namespace pcl_rms::tools
