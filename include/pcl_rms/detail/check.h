#pragma once

#include <pcl_rms/detail/export.h>

#include <string>

namespace pcl_rms {
namespace detail {

/// Throws std::invalid_argument, naming all four, unless low <= value <= high.
PCL_RMS_EXPORT void checkRange(const char* parameter, double value, double low, double high);

/// A whole number in full, and another with the digits that a float holds.
PCL_RMS_EXPORT std::string shortText(double number);

}  // namespace detail
}  // namespace pcl_rms
