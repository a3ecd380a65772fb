#pragma once
// Each file format between bytes and a Scan. Readers throw std::runtime_error with the cause.

#include <string>
#include <string_view>

#include "formats/scan.h"

namespace pcl_rms::tools {

enum class Encoding { Binary, Ascii, Compressed };

/// What a file cannot say of itself.
struct ReadOptions {
  std::string layout;   ///< The fields of a .bin; empty for those of its extension.
  std::string columns;  ///< The names of a table's columns; empty for those of its header.
};

Scan parsePcd(std::string_view bytes, const ReadOptions& options, Notes& notes);
std::string formatPcd(const Scan& scan, Encoding encoding, Notes& notes);

Scan parsePly(std::string_view bytes, const ReadOptions& options, Notes& notes);
std::string formatPly(const Scan& scan, Encoding encoding, Notes& notes);

/// Floats x, y, z, intensity.
Scan parseKitti(std::string_view bytes, const ReadOptions& options, Notes& notes);
std::string formatKitti(const Scan& scan, Encoding encoding, Notes& notes);

/// Floats x, y, z, intensity, ring.
Scan parseNuScenes(std::string_view bytes, const ReadOptions& options, Notes& notes);
std::string formatNuScenes(const Scan& scan, Encoding encoding, Notes& notes);

/// A table with a point a row, however it is separated.
Scan parseTable(std::string_view bytes, const ReadOptions& options, Notes& notes);
/// The same, where columns without a header have Leica's order.
Scan parsePts(std::string_view bytes, const ReadOptions& options, Notes& notes);
std::string formatCsv(const Scan& scan, Encoding encoding, Notes& notes);
std::string formatXyz(const Scan& scan, Encoding encoding, Notes& notes);
std::string formatPts(const Scan& scan, Encoding encoding, Notes& notes);

}  // namespace pcl_rms::tools
