#include "formats/scan_file.h"

#include <algorithm>

#include "cli/text.h"
#include "formats/positions.h"

namespace pcl_rms::tools {
namespace {

struct Format {
  std::string_view extension;
  Scan (*parse)(std::string_view, const ReadOptions&, Notes&);
  std::string (*format)(const Scan&, Encoding, Notes&);
  std::vector<Encoding> encodings;  ///< The default first.
  bool holds_viewpoint_and_shape = false;
};

const std::vector<Format> kFormats{
    {".pcd", parsePcd, formatPcd, {Encoding::Binary, Encoding::Ascii, Encoding::Compressed}, true},
    {".ply", parsePly, formatPly, {Encoding::Binary, Encoding::Ascii}, true},
    {".pcd.bin", parseNuScenes, formatNuScenes, {Encoding::Binary}},
    {".bin", parseKitti, formatKitti, {Encoding::Binary}},
    {".xyz", parseTable, formatXyz, {Encoding::Ascii}},
    {".csv", parseTable, formatCsv, {Encoding::Ascii}},
    {".txt", parseTable, formatXyz, {Encoding::Ascii}},
    {".asc", parseTable, formatXyz, {Encoding::Ascii}},
    {".pts", parsePts, formatPts, {Encoding::Ascii}}};

struct Foreign {
  std::string_view extension, name, way;
};

constexpr std::string_view kByPdal =
    "convert with `pdal translate` or CloudCompare, to or from PLY";
constexpr std::string_view kOnlyRead = "recordings are only read, into a folder of scans";
constexpr std::array<Foreign, 6> kForeign{{{".las", "LAS", kByPdal},
                                           {".laz", "LAZ", kByPdal},
                                           {".e57", "E57", kByPdal},
                                           {".bag", "A ROS bag", kOnlyRead},
                                           {".db3", "A ROS 2 bag", kOnlyRead},
                                           {".mcap", "MCAP", kOnlyRead}}};

template <typename Table>
const typename Table::value_type* findByExtension(const Table& table, const Path& path) {
  const std::string name = lowerCase(path.filename().string());
  const auto found = std::find_if(table.begin(), table.end(),
                                  [&](const auto& row) { return endsWith(name, row.extension); });
  return found == table.end() ? nullptr : &*found;
}

std::string extensionList() {
  std::vector<std::string> extensions;
  extensions.reserve(kFormats.size());
  for (const Format& format : kFormats) {
    extensions.emplace_back(format.extension.substr(1));
  }
  return join(extensions, ", ");
}

const Format& formatOf(const Path& path) {
  if (const Format* format = findByExtension(kFormats, path)) {
    return *format;
  }
  if (const Foreign* foreign = findByExtension(kForeign, path)) {
    throw std::runtime_error(std::string(foreign->name) + " is not supported; " +
                             std::string(foreign->way));
  }
  throw std::runtime_error("the extension is none of " + extensionList());
}

/// The samplers take floats or doubles, and a double holds every integer of 32 bits.
void widenIntegerCoordinates(Scan& scan, Notes& notes) {
  const std::size_t had = notes.size();
  for (const Field& axis : coordinateFields(scan.cloud.fields)) {
    if (axis.count != 1) {
      throw std::runtime_error("field " + axis.name + " has " + toText(axis.count) + " values");
    }
    if (axis.datatype != Field::FLOAT32 && axis.datatype != Field::FLOAT64) {
      notes.push_back("read the integer field " + axis.name + " as doubles");
    }
  }
  if (notes.size() > had) {
    rewriteCoordinates(scan, Field::FLOAT64, [](const Eigen::Vector3d& p) { return p; });
  }
}

}  // namespace

OutputFormat OutputFormat::parse(const std::string& text) {
  OutputFormat result;
  const std::string lower = lowerCase(text);
  for (const std::string_view word : splitWords(lower, ":")) {
    const std::string extension = (word[0] == '.' ? "" : ".") + std::string(word);
    const Format* format = findByExtension(kFormats, extension);
    if (format != nullptr && format->extension == extension) {
      result.extension = extension;
    } else if (word == "ascii" || word == "binary" || word == "binary_compressed") {
      result.encoding = word == "ascii"    ? Encoding::Ascii
                        : word == "binary" ? Encoding::Binary
                                           : Encoding::Compressed;
    } else {
      throw std::runtime_error("unknown format " + quote(word) + "; valid are: " + extensionList() +
                               ", ascii, binary, binary_compressed, or two as in pcd:ascii");
    }
  }
  return result;
}

Path OutputFormat::rename(const Path& name) const {
  const Format* own = findByExtension(kFormats, name);
  const std::string text = name.string();
  return extension.empty() || own == nullptr
             ? text
             : text.substr(0, text.size() - own->extension.size()) + extension;
}

void OutputFormat::check(const Path& path) const {
  try {
    const Format& format = formatOf(path);
    const auto& held = format.encodings;
    if ((!extension.empty() && extension != format.extension) ||
        std::count(held.begin(), held.end(), encoding.value_or(held[0])) == 0) {
      throw std::runtime_error("--format does not go with its extension");
    }
  } catch (const std::runtime_error& error) {
    throw std::runtime_error("cannot write " + printable(path.string()) + ": " + error.what());
  }
}

Scan parseScan(const Path& name, std::string_view bytes, Notes& notes, const ReadOptions& options) {
  Scan scan = formatOf(name).parse(bytes, options, notes);
  widenIntegerCoordinates(scan, notes);
  return scan;
}

std::string formatScan(const Path& name, const Scan& scan, const OutputFormat& format,
                       Notes& notes) {
  format.check(name);
  const Format& own = formatOf(name);
  if (!own.holds_viewpoint_and_shape && scan.viewpoint != kNoViewpoint) {
    notes.push_back("dropped the viewpoint: only PCD and PLY hold one");
  }
  if (!own.holds_viewpoint_and_shape && scan.cloud.height > 1) {
    notes.push_back("dropped the width and height: only PCD and PLY hold them");
  }
  return own.format(scan, format.encoding.value_or(own.encodings[0]), notes);
}

Scan readScan(const Path& path, Notes& notes, const ReadOptions& options) {
  Scan scan;
  withFileBytes(path,
                [&](std::string_view bytes) { scan = parseScan(path, bytes, notes, options); });
  return scan;
}

void writeScan(const Path& path, const Scan& scan, const OutputFormat& format, Notes& notes) {
  writeFile(path, formatScan(path, scan, format, notes));
}

std::optional<FileKind> kindOf(const Path& path) {
  const Format* format = findByExtension(kFormats, path);
  if (format == nullptr) {
    return std::nullopt;
  }
  return FileKind{std::string(format->extension), format->encodings[0] == Encoding::Ascii};
}

bool isScanName(const Path& path) {
  return findByExtension(kFormats, path) != nullptr || findByExtension(kForeign, path) != nullptr;
}

}  // namespace pcl_rms::tools
