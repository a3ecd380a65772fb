#pragma once

#include <cstdint>
#include <map>
#include <string>
#include <variant>
#include <vector>

namespace pcl_rms::node {

using Value = std::variant<bool, std::int64_t, double, std::string>;
using Values = std::map<std::string, Value>;

struct Parameter {
  /// The value in this parameter's type, if it is one within the range: 1 is 1.0, 2.0 is 2, and the
  /// texts "5e-1" and "true" are what they say.
  /// Otherwise throws std::invalid_argument with the name and what is valid.
  Value check(const Value& value) const;
  bool actsOn(const std::string& method) const;

  std::string name;
  std::string key;  ///< The factory's; empty for the node's own.
  std::string help;
  Value by_default;  ///< The default, which also gives the type.
  double low = 0;    ///< Of a number.
  double high = 0;
  std::vector<std::string> choices{};  ///< Of a text; empty for any.
  std::vector<std::string> methods{};  ///< That it acts on; empty for all.
};

/// The node's own, and one for each key of the library's table of samplers.
std::vector<Parameter> nodeParameters();

/// The warning for a parameter that was given and is none of these.
std::string warningOnUnused(const std::string& name, const std::vector<Parameter>& known);

/// As the factory reads it.
std::string textOf(const Value& value);

}  // namespace pcl_rms::node
