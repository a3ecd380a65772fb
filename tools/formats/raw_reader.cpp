// Headerless arrays of points: KITTI's, nuScenes', or any that --layout describes.

#include <algorithm>
#include <cstring>
#include <map>

#include "cli/text.h"
#include "formats/formats.h"
#include "formats/positions.h"

namespace pcl_rms::tools {
namespace {

const std::map<std::string, std::string> kNamedLayouts{
    {"kitti", "x,y,z,intensity"},
    {"nuscenes", "x,y,z,intensity,ring"},
    {"nclt", "x:u16,y:u16,z:u16,intensity:u8,ring:u8"}};

const std::string kAskForLayout =
    "; name its fields with --layout, such as x,y,z or x,y,z,intensity,ring:u16,time:f64";

pcl::PCLPointCloud2 describedBy(const std::string& layout) {
  const std::map<std::string_view, std::uint8_t> types{
      {"i8", Field::INT8},    {"u8", Field::UINT8},  {"i16", Field::INT16},
      {"u16", Field::UINT16}, {"i32", Field::INT32}, {"u32", Field::UINT32},
      {"i64", kInt64},        {"u64", kUint64},      {"f32", Field::FLOAT32},
      {"f64", Field::FLOAT64}};
  pcl::PCLPointCloud2 cloud;
  const auto named = kNamedLayouts.find(layout);
  for (const auto field : splitWords(named != kNamedLayouts.end() ? named->second : layout, ", ")) {
    const Words parts = splitWords(field, ":");
    const auto type = types.find(parts.size() == 2 ? parts[1] : "f32");
    if (parts.empty() || parts.size() > 2 || type == types.end()) {
      throw std::runtime_error("--layout has " + quote(field) +
                               "; a field is NAME or NAME:TYPE, with a type of f32, f64, or i or u "
                               "and 8, 16, 32 or 64");
    }
    if (parts[0] != "_" && findField(cloud.fields, parts[0]) != nullptr) {
      throw std::runtime_error("--layout has " + quote(parts[0]) + " twice");
    }
    addField(cloud, std::string(parts[0]), type->second);
  }
  for (const char* axis : {"x", "y", "z"}) {
    if (findField(cloud.fields, axis) == nullptr) {
      throw std::runtime_error("--layout " + quote(layout) + " has no " + axis +
                               ", and is none of kitti, nuscenes and nclt");
    }
  }
  return cloud;
}

/// How unlike each other the values `step` apart are.
double unlikeness(const std::vector<float>& values, std::size_t step) {
  double sum = 0;
  for (std::size_t i = step; i < values.size(); ++i) {
    const float apart = std::abs(values[i] - values[i - step]);
    sum += std::isfinite(apart) ? std::sqrt(apart) : 0;
  }
  return sum / static_cast<double>(values.size() - step);
}

/// Whether every second point has a z of 0 and yet is not empty, as the padding of PCL's types has.
bool alternatesWithPadding(const std::vector<float>& values, std::size_t floats) {
  std::array<bool, 2> level{true, true};  // Of the even and of the odd points.
  bool holds_something = false;
  for (std::size_t i = 0; i + floats <= values.size(); i += floats) {
    level[i / floats % 2] &= values[i + 2] == 0;
    holds_something |= i / floats % 2 == 1 && (values[i] != 0 || values[i + 1] != 0);
  }
  return !level[0] && level[1] && holds_something;
}

/// Why the bytes cannot be points of so many floats, if they cannot. It goes by their structure and
/// not by a sensor's range, since such a file may hold any cloud in any unit.
std::optional<std::string> whyNotFloats(std::string_view bytes, std::size_t floats) {
  constexpr std::size_t kJudged = 4800;
  std::vector<float> values(std::min(bytes.size() / sizeof(float), kJudged));
  bytes.copy(reinterpret_cast<char*>(values.data()), values.size() * sizeof(float));
  const bool is_padded = alternatesWithPadding(values, floats);
  std::size_t kept =
      0;  // A missing return, such as a beam's second, is all zeros and tells nothing.
  for (std::size_t first = 0; first + floats <= values.size(); first += floats) {
    if (std::any_of(&values[first], &values[first] + floats, [](float v) { return v != 0; })) {
      std::memmove(&values[kept], &values[first], floats * sizeof(float));
      kept += floats;
    }
  }
  values.resize(kept);
  std::size_t wild = 0;
  for (std::size_t i = 0; i < values.size(); ++i) {
    const float size = std::abs(values[i]);
    const bool absurd = (size > 0 && size < 1e-30F) || (size > 1e12F && std::isfinite(size));
    wild += i % floats < 3 && absurd ? 1 : 0;
  }
  if (wild > 3 && 20 * wild > values.size()) {
    return "its coordinates are not floats";
  }
  if (values.size() < 200) {
    return std::nullopt;
  }
  // A value is most like the same field of the next point. Twice the step proves less, since two
  // beams or returns may take turns.
  double least = (0.97 - 4 / std::sqrt(values.size())) * unlikeness(values, floats);
  std::size_t period = 0;
  for (std::size_t step = 3; step <= 12; ++step) {
    if (step % floats != 0 && bytes.size() % (step * sizeof(float)) == 0 &&
        unlikeness(values, step) < least) {
      least = 0.9 * unlikeness(values, step);
      period = step;
    }
  }
  if (period != 0) {
    return "its values repeat every " + toText(period) + " floats, not every " + toText(floats) +
           (period == 5 ? " (if it is nuScenes', name it .pcd.bin)" : "");
  }
  if (is_padded) {
    return "every second point looks like the rest of a point of " + toText(2 * floats) + " floats";
  }
  return std::nullopt;
}

Scan parseRaw(std::string_view bytes, const std::string& usual, const std::string& given) {
  Scan scan{describedBy(given.empty() ? usual : given)};
  const std::size_t step = scan.cloud.point_step;
  if (bytes.size() % step != 0) {
    throw std::runtime_error("its " + toText(bytes.size()) + " bytes are not whole points of " +
                             toText(step) + " bytes; is it truncated? If not" +
                             (given.empty() ? "," + kAskForLayout.substr(1) : ", check --layout"));
  }
  if (const auto why = given.empty() ? whyNotFloats(bytes, step / sizeof(float)) : std::nullopt) {
    throw std::runtime_error(*why + kAskForLayout + "; --layout " + usual +
                             " reads it all the same");
  }
  allocate(scan.cloud, bytes.size() / step);
  std::copy(bytes.begin(), bytes.end(), scan.cloud.data.begin());
  scan.cloud.fields = withoutPadding(scan.cloud.fields);
  if (given == "nclt") {  // It counts in 5 mm from -100 m.
    rewriteCoordinates(scan, Field::FLOAT32, [](const Eigen::Vector3d& p) -> Eigen::Vector3d {
      return 0.005 * p.array() - 100;
    });
  }
  return scan;
}

}  // namespace

Scan parseKitti(std::string_view bytes, const ReadOptions& options, Notes& /*notes*/) {
  return parseRaw(bytes, "kitti", options.layout);
}

Scan parseNuScenes(std::string_view bytes, const ReadOptions& options, Notes& /*notes*/) {
  return parseRaw(bytes, "nuscenes", options.layout);
}

}  // namespace pcl_rms::tools
