#pragma once
/// \file
/// Sampler settings as text, and their descriptions.

#include <pcl_rms/detail/export.h>

#include <map>
#include <string>
#include <vector>

namespace pcl_rms {

/// Values by key. The keys are the flags of pcl_rms_sample without their dashes.
using Parameters = std::map<std::string, std::string>;

/// What a sampler says of one of its parameters.
struct ParameterInfo {
  std::string key;         ///< Such as "leaf".
  std::string value_name;  ///< What help shows for the value, such as "M".
  std::string help;        ///< One line, with the default.
};

/// What a sampler says of itself.
struct SamplerInfo {
  std::string name;                       ///< The name that makeSampler takes.
  std::string summary;                    ///< One line.
  std::vector<ParameterInfo> parameters;  ///< Every key it takes.
};

/// Reads a number with a decimal point, in any locale. Throws std::invalid_argument otherwise.
PCL_RMS_EXPORT double parseNumber(const std::string& text);

}  // namespace pcl_rms
