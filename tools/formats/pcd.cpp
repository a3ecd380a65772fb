// Only the compression is PCL's. Its reader allocates whatever a header claims, rounds the
// viewpoint, reads a malformed number without an error, and before 1.13 has no 64-bit integers.

#include <pcl/io/lzf.h>

#include <algorithm>
#include <cstring>
#include <map>
#include <utility>

#include "cli/text.h"
#include "formats/fields.h"
#include "formats/formats.h"

namespace pcl_rms::tools {
namespace {

const std::map<std::string, std::uint8_t> kTypes{
    {"I1", Field::INT8},    {"U1", Field::UINT8},  {"I2", Field::INT16}, {"U2", Field::UINT16},
    {"I4", Field::INT32},   {"U4", Field::UINT32}, {"I8", kInt64},       {"U8", kUint64},
    {"F4", Field::FLOAT32}, {"F8", Field::FLOAT64}};

class Header {
 public:
  explicit Header(LineReader& lines) {
    const Words keys =
        splitWords("version fields size type count width height viewpoint points data");
    while (!has("data")) {
      const auto line = lines.next();
      if (!line) {
        throw std::runtime_error("the PCD header ends before its DATA line");
      }
      const Words words = splitWords(trim(*line));
      const std::string key = lowerCase(words[0]) == "columns" ? "fields" : lowerCase(words[0]);
      if (key[0] != '#' && (std::count(keys.begin(), keys.end(), key) == 0 ||
                            !entries_.emplace(key, Words(words.begin() + 1, words.end())).second)) {
        throw lines.error(quote(words[0]) + " is unknown or repeated in a PCD header");
      }
    }
  }

  bool has(const std::string& key) const { return entries_.count(key) != 0; }

  /// An entry's words, of which there must be `count` unless that is 0.
  const Words& words(const std::string& key, std::size_t count) const {
    if (!has(key) || (count != 0 && entries_.at(key).size() != count)) {
      throw std::runtime_error("the PCD header needs a line " + quote(key) +
                               (count == 0 ? "" : " with " + toText(count) + " value(s)"));
    }
    return entries_.at(key);
  }

  template <typename T = std::uint64_t>
  T number(const std::string& key, std::size_t index = 0, std::size_t count = 1) const {
    const std::string_view word = words(key, count)[index];
    if (const auto value = toNumber<T>(word)) {
      return *value;
    }
    throw std::runtime_error("the PCD header's " + quote(key) + " has the bad value " +
                             quote(word));
  }

 private:
  std::map<std::string, Words> entries_;
};

void addFields(const Header& header, pcl::PCLPointCloud2& cloud) {
  const Words& names = header.words("fields", 0);
  for (std::size_t i = 0; i < names.size(); ++i) {
    const std::string type = std::string(header.words("type", names.size())[i]) +
                             toText(header.number("size", i, names.size()));
    const std::uint64_t count = header.has("count") ? header.number("count", i, names.size()) : 1;
    if (kTypes.count(type) == 0 || count == 0) {
      throw std::runtime_error("field " + quote(names[i]) + " has the unknown type and size " +
                               quote(type) + ", or a count of 0");
    }
    addField(cloud, std::string(names[i]), kTypes.at(type), count);
  }
  coordinateFields(cloud.fields);
}

std::size_t valueCount(const Fields& fields) {
  std::size_t count = 0;
  for (const Field& field : fields) {
    count += field.count;
  }
  return count;
}

/// `declared` are the header's fields, whose padding a line may or may not have values for.
void readAscii(LineReader& lines, const Fields& declared, Scan& scan) {
  std::uint8_t* to = scan.cloud.data.data();
  for (std::size_t i = 0; i < scan.size(); ++i) {
    const auto line = lines.next();
    if (!line) {
      throw lines.error("the file ends after " + toText(i) + " of " + toText(scan.size()) +
                        " points");
    }
    const Words words = splitWords(trim(*line));
    const Fields& fields = words.size() == valueCount(declared) ? declared : scan.cloud.fields;
    if (words.size() != valueCount(fields)) {
      throw lines.error(toText(words.size()) + " values where the header has " +
                        toText(valueCount(fields)));
    }
    std::size_t first = 0;
    for (const Field& field : fields) {
      for (std::size_t k = 0; k < field.count && field.name != "_";
           ++k, to += sizeOf(field.datatype)) {
        if (!parseValue(words[first + k], field.datatype, to)) {
          throw lines.error(quote(words[first + k]) + " is not a value of field " +
                            quote(field.name));
        }
      }
      first += field.count;
    }
  }
  if (lines.next()) {
    throw lines.error("there are more than the header's " + toText(scan.size()) + " points");
  }
}

void requireBytes(std::string_view body, std::uint64_t needed, std::uint64_t points) {
  if (body.size() < needed) {
    throw std::runtime_error("the file is truncated: its " + toText(points) + " points need " +
                             toText(needed) + " bytes, and it has " + toText(body.size()));
  }
}

/// Checks the two sizes before the compressed data, and drops padding that the data lacks.
void checkCompressed(std::string_view body, std::uint64_t points, pcl::PCLPointCloud2& cloud) {
  constexpr std::uint64_t kBestLzfRatio = 88;
  std::array<std::uint32_t, 2> sizes{};
  requireBytes(body, sizeof sizes, points);
  std::memcpy(sizes.data(), body.data(), sizeof sizes);
  requireBytes(body, sizeof sizes + sizes[0], points);
  if (sizes[1] != points * cloud.point_step) {
    cloud = repack(cloud, withoutPadding(cloud.fields));
  }
  if (sizes[1] != points * cloud.point_step || sizes[1] > sizes[0] * kBestLzfRatio) {
    throw std::runtime_error("the compressed data cannot hold the header's " + toText(points) +
                             " points");
  }
}

/// Compressed data holds one field of all the points after another. Calls copy(offset among the
/// points, offset there, bytes) for every value.
template <typename Copy>
void forEachValue(const pcl::PCLPointCloud2& cloud, const Copy& copy) {
  std::size_t by_field = 0;
  for (const Field& field : cloud.fields) {
    const std::size_t bytes = sizeOf(field.datatype) * field.count;
    for (std::size_t at = field.offset; at < cloud.data.size(); at += cloud.point_step) {
      copy(at, std::exchange(by_field, by_field + bytes), bytes);
    }
  }
}

void readCompressed(std::string_view body, pcl::PCLPointCloud2& cloud) {
  std::uint32_t packed = 0;
  std::memcpy(&packed, body.data(), sizeof packed);
  std::string fields(cloud.data.size(), '\0');
  if (pcl::lzfDecompress(&body[8], packed, fields.data(), fields.size()) != fields.size()) {
    throw std::runtime_error("the compressed data is damaged");
  }
  forEachValue(cloud, [&](std::size_t by_point, std::size_t by_field, std::size_t bytes) {
    std::memcpy(&cloud.data[by_point], &fields[by_field], bytes);
  });
}

std::string compressedBody(const pcl::PCLPointCloud2& cloud) {
  if (cloud.data.size() > std::numeric_limits<std::uint32_t>::max() / 2) {
    throw std::runtime_error("the cloud is too large for binary_compressed; use binary");
  }
  std::string fields(cloud.data.size(), '\0');
  forEachValue(cloud, [&](std::size_t by_point, std::size_t by_field, std::size_t bytes) {
    std::memcpy(&fields[by_field], &cloud.data[by_point], bytes);
  });
  std::array<std::uint32_t, 2> sizes{0, static_cast<std::uint32_t>(fields.size())};
  std::string body(sizeof sizes + fields.size() * 3 / 2 + 16, '\0');  // LZF adds 4 % at worst.
  if (!fields.empty()) {
    sizes[0] = pcl::lzfCompress(fields.data(), sizes[1], &body[8], body.size() - sizeof sizes);
  }
  std::memcpy(body.data(), sizes.data(), sizeof sizes);
  body.resize(sizeof sizes + sizes[0]);
  return body;
}

}  // namespace

Scan parsePcd(std::string_view bytes, const ReadOptions& /*options*/, Notes& notes) {
  std::string storage;
  LineReader lines(decodeText(bytes, storage));
  const Header header(lines);
  Scan scan;
  addFields(header, scan.cloud);
  for (std::size_t i = 0; header.has("viewpoint") && i < scan.viewpoint.size(); ++i) {
    scan.viewpoint[i] = header.number<double>("viewpoint", i, scan.viewpoint.size());
  }
  const std::uint64_t width = header.number(header.has("width") ? "width" : "points");
  const std::uint64_t height = header.has("height") ? header.number("height") : 1;
  const std::uint64_t points = checkedSize(scan.cloud, width, height);
  if (header.has("points") && header.number("points") != points) {
    throw std::runtime_error("POINTS is " + toText(header.number("points")) +
                             ", but WIDTH x HEIGHT is " + toText(points));
  }

  const std::string data = lowerCase(header.words("data", 1)[0]);
  const std::string_view body = lines.rest();
  if (data == "ascii") {
    const Fields declared = scan.cloud.fields;
    scan.cloud = repack(scan.cloud, withoutPadding(declared));
    requireBytes(body, points * valueCount(scan.cloud.fields), points);
    allocate(scan.cloud, width, height);
    readAscii(lines, declared, scan);
  } else if (data != "binary" && data != "binary_compressed") {
    throw std::runtime_error("DATA is " + quote(data) + ", not ascii, binary or binary_compressed");
  } else {
    if (data == "binary") {
      requireBytes(body, points * scan.cloud.point_step, points);
      // PCL pads a file with zeros.
      if (body.find_first_not_of(std::string_view("\0\r\n", 3), points * scan.cloud.point_step) !=
          std::string_view::npos) {
        notes.push_back("ignored data after the header's " + toText(points) + " points");
      }
    } else if (points > 0) {
      checkCompressed(body, points, scan.cloud);
    }
    allocate(scan.cloud, width, height);
    if (points > 0 && data == "binary") {
      std::memcpy(scan.cloud.data.data(), body.data(), scan.cloud.data.size());
    } else if (points > 0) {
      readCompressed(body, scan.cloud);
    }
  }
  scan.cloud.fields = withoutPadding(scan.cloud.fields);
  return scan;
}

std::string formatPcd(const Scan& scan, Encoding encoding, Notes& /*notes*/) {
  pcl::PCLPointCloud2 cloud = repack(scan.cloud, scan.cloud.fields);
  std::array<std::string, 4> rows{"FIELDS", "SIZE", "TYPE", "COUNT"};
  for (Field& field : cloud.fields) {
    field.name = headerName(field.name);
    if (encoding == Encoding::Ascii && field.name == "rgb" && field.datatype == Field::FLOAT32) {
      field.datatype = Field::UINT32;  // As PCL does: as a float, an opaque colour can be a NaN.
    }
    const auto type = std::find_if(kTypes.begin(), kTypes.end(), [&](const auto& entry) {
      return entry.second == field.datatype;
    });
    rows[0] += " " + field.name;
    rows[1] += " " + type->first.substr(1);
    rows[2] += " " + type->first.substr(0, 1);
    rows[3] += " " + toText(field.count);
  }
  std::string file = "# .PCD v0.7 - Point Cloud Data file format\nVERSION 0.7\n" +
                     join({rows.begin(), rows.end()}, "\n") + "\nWIDTH " + toText(cloud.width) +
                     "\nHEIGHT " + toText(cloud.height) + "\nVIEWPOINT";
  for (const double value : scan.viewpoint) {
    file += " " + toText(value);
  }
  file += "\nPOINTS " + toText(scan.size()) + "\nDATA ";
  if (encoding == Encoding::Compressed) {
    return file + "binary_compressed\n" + compressedBody(cloud);
  }
  if (encoding == Encoding::Binary) {
    return file.append("binary\n").append(cloud.data.begin(), cloud.data.end());
  }
  file += "ascii\n";
  for (std::size_t i = 0; i < scan.size(); ++i) {
    appendRow(file, cloud.fields, &cloud.data[i * cloud.point_step], ' ');
  }
  return file;
}

}  // namespace pcl_rms::tools
