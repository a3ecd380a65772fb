#pragma once

#include <pcl_rms/detail/export.h>

namespace pcl_rms {
namespace detail {

/// Throws std::invalid_argument, naming all four, unless low <= value <= high.
PCL_RMS_EXPORT void checkRange(const char* parameter, double value, double low, double high);

/// Returns the value if checkRange accepts it.
template <typename T>
T checked(const char* parameter, T value, double low, double high) {
  checkRange(parameter, static_cast<double>(value), low, high);
  return value;
}

}  // namespace detail
}  // namespace pcl_rms
