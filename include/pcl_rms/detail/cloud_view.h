#pragma once

#include <pcl_rms/detail/export.h>

#include <array>
#include <cstddef>
#include <cstdint>
#include <vector>

namespace pcl_rms {
namespace detail {

/// Where one coordinate lies within a point. It need not be aligned.
struct Coordinate {
  std::size_t offset = 0;
  bool is_double = false;
};

/// Where another number lies, and its type as a pcl::PCLPointField has it; 0 if there is none.
struct FieldPlace {
  std::size_t offset = 0;
  std::uint8_t datatype = 0;
};

/// A cloud's coordinates where they lie: all that the compiled code knows of a point type.
struct CloudView {
  const std::uint8_t* data = nullptr;
  std::size_t size = 0;
  std::size_t point_step = 0;
  std::size_t width = 0;        ///< Points in a row; read only if rows are padded.
  std::size_t row_padding = 0;  ///< Bytes after each row.
  std::array<Coordinate, 3> axes{};
  std::array<double, 3> sensor{};
  const std::vector<int>* indices = nullptr;  ///< As the user gave them; null for all points.
  FieldPlace limited{};                       ///< The field that has limits.

  const std::uint8_t* point(std::size_t index) const {
    return data + index * point_step + (row_padding == 0 ? 0 : index / width * row_padding);
  }
  /// Of the points, or of the indices if there are any.
  std::size_t count() const { return indices != nullptr ? indices->size() : size; }
  int indexAt(std::size_t place) const {
    return indices != nullptr ? (*indices)[place] : static_cast<int>(place);
  }
};

/// Compiled, since the user's -ffast-math would fold it to true.
PCL_RMS_EXPORT bool allFinite(const CloudView& cloud);
PCL_RMS_EXPORT bool indicesFit(const CloudView& cloud);

}  // namespace detail
}  // namespace pcl_rms
