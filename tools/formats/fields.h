#pragma once
// The fields of a pcl::PCLPointCloud2: their values, and layouts made of them.

#include <array>
#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "formats/datatypes.h"
#include "formats/scan.h"

namespace pcl_rms::tools {

using Fields = std::vector<Field>;

constexpr std::uint64_t kMostFilePoints = 500'000'000;
constexpr std::uint64_t kMostPointBytes = 65'536;
constexpr std::uint64_t kMostFileBytes = 16ULL << 30;

/// False if the text is not a number that the type holds. The same in every locale.
bool parseValue(std::string_view text, std::uint8_t datatype, std::uint8_t* to);
/// Appends a line of a point's values, each with the fewest digits that read back exactly.
void appendRow(std::string& text, const Fields& fields, const std::uint8_t* point, char separator);

/// The field of that name, else one that differs only in letter case, else null.
const Field* findField(const Fields& fields, std::string_view name);
/// Throws if one is missing.
std::array<Field, 3> coordinateFields(const Fields& fields);

/// Adds a field after the last one of a cloud that has no points yet.
void addField(pcl::PCLPointCloud2& cloud, const std::string& name, std::uint8_t datatype,
              std::uint64_t count = 1);
/// The number of points. Throws past the limits.
std::uint64_t checkedSize(const pcl::PCLPointCloud2& cloud, std::uint64_t width,
                          std::uint64_t height = 1);
/// Makes room for zeroed points. Throws past the limits.
void allocate(pcl::PCLPointCloud2& cloud, std::uint64_t width, std::uint64_t height = 1);
/// A copy with only these fields, whose offsets are into `cloud`, and no padding between them.
pcl::PCLPointCloud2 repack(const pcl::PCLPointCloud2& cloud, const Fields& fields);

/// Without those named `_`.
Fields withoutPadding(Fields fields);
/// Each array as its elements, and PCL's packed `rgb` or `rgba` as red, green, blue and alpha.
Fields scalarFields(const Fields& fields);
/// Turns bytes named red, green, blue and alpha into the packed field that PCL shows as colour.
void packColour(pcl::PCLPointCloud2& cloud);
/// The name without the blanks and separators that a header could not hold.
std::string headerName(std::string name);

}  // namespace pcl_rms::tools
