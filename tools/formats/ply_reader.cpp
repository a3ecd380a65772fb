// Not by pcl::PLYReader, which allocates whatever a header claims and reads a malformed number as
// NaN without an error.

#include <Eigen/Geometry>
#include <algorithm>
#include <cstring>

#include "cli/text.h"
#include "formats/formats.h"
#include "formats/ply_names.h"

namespace pcl_rms::tools {
namespace {

struct Property {
  Field field;                   ///< Of a list, only the name and the items' type.
  std::uint8_t length_type = 0;  ///< 0 unless it is a list.
};

struct Element {
  std::string name;
  std::uint64_t count = 0;
  std::vector<Property> properties;
  Scan rows;  ///< Without the lists.
};

struct PlyHeader {
  std::string format;
  std::vector<Element> elements;
  std::optional<Viewpoint> viewpoint;
};

std::uint8_t typeNamed(std::string_view name, const LineReader& lines) {
  for (const PlyType& type : kPlyTypes) {
    if (name == type.name || name == type.sized_name) {
      return type.datatype;
    }
  }
  throw lines.error(quote(name) + " is not a PLY type");
}

std::optional<Viewpoint> viewpointComment(const Words& words) {
  Viewpoint viewpoint{};
  if (words.size() != 2 + viewpoint.size() || words[1] != "viewpoint") {
    return std::nullopt;
  }
  for (std::size_t i = 0; i < viewpoint.size(); ++i) {
    const auto value = toNumber<double>(words[i + 2]);
    if (!value) {
      return std::nullopt;
    }
    viewpoint[i] = *value;
  }
  return viewpoint;
}

PlyHeader readHeader(LineReader& lines) {
  if (lowerCase(trim(lines.next().value_or(""))) != "ply") {
    throw std::runtime_error("the file does not start with 'ply'");
  }
  PlyHeader header;
  while (const auto line = lines.next()) {
    const Words words = splitWords(trim(*line));
    const bool is_property = words[0] == "property" && !header.elements.empty();
    if (words[0] == "end_header") {
      return header;
    }
    if (words[0] == "format" && words.size() == 3) {
      header.format = words[1];
    } else if (words[0] == "element" && words.size() == 3 && toNumber<std::uint64_t>(words[2])) {
      header.elements.push_back(
          {std::string(words[1]), *toNumber<std::uint64_t>(words[2]), {}, {}});
    } else if (is_property && words.size() == 5 && words[1] == "list") {
      header.elements.back().properties.push_back(
          {{std::string(words[4]), 0, typeNamed(words[3], lines), 0}, typeNamed(words[2], lines)});
    } else if (is_property && words.size() == 3) {
      Element& element = header.elements.back();
      addField(element.rows.cloud, std::string(words[2]), typeNamed(words[1], lines));
      element.properties.push_back({element.rows.cloud.fields.back()});
    } else if (words[0] != "comment" && words[0] != "obj_info") {
      throw lines.error(quote(*line) + " is not a line of a PLY header");
    } else if (!header.viewpoint) {
      header.viewpoint = viewpointComment(words);
    }
  }
  throw std::runtime_error("the PLY header has no end_header");
}

/// The values after the header, in any of the three formats.
class Body {
 public:
  Body(const std::string& format, const LineReader& lines)
      : ascii_(format == "ascii"),
        swap_(format == "binary_big_endian"),
        lines_(lines),
        bytes_(lines.rest()) {
    if (!ascii_ && !swap_ && format != "binary_little_endian") {
      throw std::runtime_error("the PLY format " + quote(format) + " is unknown");
    }
  }

  void read(Element& element) {
    if (element.properties.empty()) {
      return;
    }
    pcl::PCLPointCloud2& cloud = element.rows.cloud;
    const std::size_t least_row =
        std::max<std::size_t>(element.properties.size(), ascii_ ? 0 : cloud.point_step);
    const std::size_t left = ascii_ ? lines_.rest().size() + words_.size() : bytes_.size();
    if (element.count > left / least_row) {
      throw std::runtime_error("the file is truncated: it is too short for " +
                               toText(element.count) + " of " + quote(element.name));
    }
    allocate(cloud, element.count);
    for (std::size_t row = 0; row < element.count; ++row) {
      for (const Property& property : element.properties) {
        if (property.length_type == 0) {
          readValue(property.field, &cloud.data[row * cloud.point_step + property.field.offset]);
        } else {
          skipList(property);
        }
      }
      if (next_word_ != words_.size() && ragged_line_ == 0) {
        ragged_line_ = lines_.number();
      }
    }
  }

  /// Throws if more text follows rows that did not end with their lines, since a stray value would
  /// have shifted them all.
  bool hasMore() {
    const bool has_more =
        ascii_ ? findWord() : bytes_.find_first_not_of("\r\n") != std::string_view::npos;
    if (has_more && ragged_line_ != 0) {
      throw std::runtime_error("line " + toText(ragged_line_) +
                               ": there are more values than the header has properties");
    }
    return has_more;
  }

 private:
  /// Any white space separates values, so a row may take several lines, or share one.
  bool findWord() {
    while (next_word_ == words_.size()) {
      const auto line = lines_.next();
      if (!line) {
        return false;
      }
      words_ = splitWords(trim(*line), " \t\v\f");
      next_word_ = 0;
    }
    return true;
  }

  void readValue(const Field& field, std::uint8_t* to) {
    if (!ascii_) {
      const std::size_t size = sizeOf(field.datatype);
      if (bytes_.size() < size) {
        throw std::runtime_error("the file is truncated within " + quote(field.name));
      }
      std::memcpy(to, bytes_.data(), size);
      std::reverse(to, swap_ ? to + size : to);
      bytes_.remove_prefix(size);
    } else if (!findWord()) {
      throw lines_.error("the file is truncated: it ends before " + quote(field.name) +
                         (ragged_line_ == 0 ? ""
                                            : "; from line " + toText(ragged_line_) +
                                                  " on, rows do not end with their lines"));
    } else if (const auto word = words_[next_word_++]; !parseValue(word, field.datatype, to)) {
      throw lines_.error(quote(word) + " is not a value of " + quote(field.name));
    }
  }

  void skipList(const Property& list) {
    std::array<std::uint8_t, 8> value{};
    readValue({list.field.name, 0, list.length_type, 1}, value.data());
    const double length = loadValue(list.length_type, value.data());
    if (!std::isfinite(length) || length < 0) {
      throw std::runtime_error("a list " + quote(list.field.name) + " has no valid length");
    }
    for (std::uint64_t i = 0; static_cast<double>(i) < length; ++i) {
      readValue(list.field, value.data());
    }
  }

  bool ascii_;
  bool swap_;
  LineReader lines_;
  std::string_view bytes_;
  Words words_;
  std::size_t next_word_ = 0;
  std::size_t ragged_line_ = 0;  ///< The first within which a row ends; 0 for none.
};

void applyCamera(const Scan& camera, Scan& scan) {
  std::array<double, kPlyCamera.size()> values{0, 0, 0, 1, 0, 0, 0, 1, 0, 0, 0, 1, 0, 0};
  for (std::size_t i = 0; i < values.size(); ++i) {
    if (const Field* field = findField(camera.cloud.fields, kPlyCamera[i])) {
      values[i] = loadValue(field->datatype, camera.point(0) + field->offset);
    }
  }
  const Eigen::Quaterniond q{Eigen::Matrix3d::Map(&values[3]).transpose()};
  scan.viewpoint = {values[0], values[1], values[2], q.w(), q.x(), q.y(), q.z()};
  const double width = std::floor(values[12]);
  const double height = std::floor(values[13]);
  if (width >= 1 && height >= 1 && width * height == static_cast<double>(scan.size())) {
    scan.cloud.width = static_cast<std::uint32_t>(width);
    scan.cloud.height = static_cast<std::uint32_t>(height);
    scan.cloud.row_step = scan.cloud.width * scan.cloud.point_step;
  }
}

}  // namespace

Scan parsePly(std::string_view bytes, const ReadOptions& /*options*/, Notes& notes) {
  std::string storage;
  LineReader lines(decodeText(bytes, storage));
  PlyHeader header = readHeader(lines);
  Body body(header.format, lines);
  Element* vertex = nullptr;
  const Element* camera = nullptr;
  for (Element& element : header.elements) {
    body.read(element);
    if (element.name == "vertex" && vertex == nullptr) {
      vertex = &element;
    } else if (element.name == "camera" && element.rows.size() == 1) {
      camera = &element;
    } else if (element.count > 0) {
      notes.push_back("dropped element " + quote(element.name) + ": only vertices are read");
    }
  }
  if (vertex == nullptr) {
    throw std::runtime_error("there is no element 'vertex'");
  }
  if (body.hasMore()) {
    notes.push_back("ignored data after the elements that the header lists");
  }
  for (const Property& property : vertex->properties) {
    if (property.length_type != 0) {
      notes.push_back("dropped field " + quote(property.field.name) + ": it is a list");
    }
  }

  Scan scan = std::move(vertex->rows);
  for (Field& field : scan.cloud.fields) {
    for (const auto& [ply_name, pcl_name] : kPlyNormals) {
      field.name = field.name == ply_name ? pcl_name : field.name;
    }
  }
  packColour(scan.cloud);
  if (camera != nullptr) {
    applyCamera(camera->rows, scan);
  }
  scan.viewpoint = header.viewpoint.value_or(scan.viewpoint);
  return scan;
}

}  // namespace pcl_rms::tools
