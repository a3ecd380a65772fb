#pragma once
// The factory's work on text. Every function throws std::invalid_argument.

#include <pcl_rms/engine.h>
#include <pcl_rms/parameters.h>

#include <array>
#include <cstddef>
#include <cstdint>
#include <string>
#include <vector>

namespace pcl_rms {
namespace detail {

PCL_RMS_EXPORT float parseFloat(const std::string& text);
PCL_RMS_EXPORT int parseInteger(const std::string& text);
PCL_RMS_EXPORT std::uint32_t parseUnsigned(const std::string& text);
PCL_RMS_EXPORT bool parseSwitch(const std::string& text);
PCL_RMS_EXPORT Engine parseEngine(const std::string& text);
/// The three comma-separated parts of the text.
PCL_RMS_EXPORT std::array<std::string, 3> splitInThree(const std::string& text);

/// The position of the named sampler, if it exists and takes all the keys.
PCL_RMS_EXPORT std::size_t findSampler(const std::vector<SamplerInfo>& samplers,
                                       const std::string& name, const Parameters& parameters);

}  // namespace detail
}  // namespace pcl_rms
