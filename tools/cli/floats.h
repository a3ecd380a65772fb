#pragma once
// std::from_chars and std::to_chars for floating point, which GCC has only from version 11.

#include <optional>
#include <string>
#include <string_view>

namespace pcl_rms::tools {

/// The whole text as a float or a double, in any locale.
template <typename Float>
std::optional<Float> scanFloat(std::string_view text);

/// printf of one number with a `*` precision, in any locale.
std::string printFloat(const char* format, int precision, double value);

/// The fewest digits that read back as the same value, in the shorter of the two notations.
template <typename Float>
std::string printShortest(Float value);

}  // namespace pcl_rms::tools
