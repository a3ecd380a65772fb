#include "parameters.h"

#include <pcl_rms/sampler_factory.h>

#include <algorithm>
#include <boost/algorithm/string/join.hpp>
#include <cmath>
#include <locale>
#include <numeric>
#include <sstream>
#include <utility>

namespace pcl_rms::node {
namespace {

Parameter fromTable(const ParameterInfo& info) {
  const detail::Range range = detail::registry<pcl::PCLPointCloud2>().rangeOf(info.key);
  std::string name = info.key == "leaf" ? "leaf_size" : info.key;
  std::replace(name.begin(), name.end(), '-', '_');
  std::string help = info.key == "leaf" ? "voxel side in metres" : info.help;
  Value by_default = range.by_default;
  if (range.kind == detail::Range::Kind::Text) {
    by_default = std::string();
    help += "; as " + info.value_name;
  } else if (range.kind == detail::Range::Kind::Switch) {
    by_default = range.by_default != 0;
  } else if (range.kind == detail::Range::Kind::Whole) {
    by_default = static_cast<std::int64_t>(range.by_default);
  }
  // Neither ROS shows an infinite range.
  const double most =
      range.kind == detail::Range::Kind::Whole ? range.high : detail::kLargestLength;
  return {name, info.key, help, by_default, range.low, std::min(range.high, most)};
}

std::string joined(const std::vector<std::string>& names) { return boost::join(names, ", "); }

/// ROS 1's YAML reader takes 5e-1 for a text, and a launch file or a shell may quote anything.
Value valueSpelledBy(std::string text) {
  std::transform(text.begin(), text.end(), text.begin(),
                 [](char c) { return std::tolower(c, std::locale::classic()); });
  if (text == "true" || text == "false") {
    return text == "true";
  }
  for (const std::string sign : {"", "+", "-"}) {
    if (text == sign + "inf" || text == sign + ".inf") {
      return sign == "-" ? -HUGE_VAL : HUGE_VAL;
    }
  }
  try {
    return parseNumber(text);
  } catch (const std::invalid_argument&) {
    return text;
  }
}

/// The fewest letters to add, drop or change.
std::size_t editDistance(const std::string& a, const std::string& b) {
  std::vector<std::size_t> row(b.size() + 1);
  std::iota(row.begin(), row.end(), 0);
  for (const char letter : a) {
    std::size_t diagonal = row[0]++;
    for (std::size_t i = 0; i < b.size(); ++i) {
      diagonal = std::exchange(
          row[i + 1], std::min({row[i] + 1, row[i + 1] + 1, diagonal + (letter == b[i] ? 0 : 1)}));
    }
  }
  return row.back();
}

}  // namespace

Value Parameter::check(const Value& given) const {
  const auto* text = std::get_if<std::string>(&given);
  if (!choices.empty() && std::count(choices.begin(), choices.end(), textOf(given)) == 0) {
    throw std::invalid_argument(name + " is " + textOf(given) + "; valid are: " + joined(choices));
  }
  if (text != nullptr && text->size() > 1 && name.find("field_name") == std::string::npos &&
      text->front() == '[' && text->back() == ']') {
    return check(text->substr(1, text->size() - 2));  // A list, as a launch argument has it.
  }
  Value value =
      text != nullptr && by_default.index() != given.index() ? valueSpelledBy(*text) : given;
  const auto* whole = std::get_if<std::int64_t>(&value);
  const auto* real = std::get_if<double>(&value);
  const bool wants_whole = std::holds_alternative<std::int64_t>(by_default);
  if (!wants_whole && !std::holds_alternative<double>(by_default)) {
    if (value.index() != by_default.index()) {
      throw std::invalid_argument(name + " is " + textOf(value) + "; valid is " +
                                  (std::holds_alternative<bool>(by_default)
                                       ? "true or false"
                                       : "a text, which in YAML may need quotes"));
    }
    return value;
  }
  double number = whole != nullptr ? static_cast<double>(*whole) : real != nullptr ? *real : NAN;
  if (std::isinf(number) && (name.find("max_") == 0 || name.find("filter_limit") == 0) &&
      name != "max_queue_size") {
    number = number > 0 ? high : low < 0 ? low : number;  // Those ends stand for no limit.
  } else if (name == "seed" && number < 0 && number >= -0x1p31) {
    number += 0x1p32;  // ROS 1's integers are signed.
  }
  if (!(number >= low && number <= high) || (wants_whole && number != std::floor(number))) {
    throw std::invalid_argument(name + " is " + textOf(value) + "; the valid range is " +
                                textOf(low) + " to " + textOf(high) +
                                (wants_whole ? ", in whole numbers" : ""));
  }
  return wants_whole ? Value(static_cast<std::int64_t>(number)) : Value(number);
}

bool Parameter::actsOn(const std::string& method) const {
  return methods.empty() || std::count(methods.begin(), methods.end(), method) != 0;
}

std::vector<Parameter> nodeParameters() {
  constexpr double kLargestFloat = 3e38;
  const std::vector<SamplerInfo> samplers = listSamplers<pcl::PCLPointCloud2>();
  std::vector<Parameter> all{
      {"method", "", "the sampler:", std::string("rms")},
      {"max_queue_size", "", "clouds that may wait to be sampled", std::int64_t{3}, 1, 10'000},
      {"normals", "", "add the fields normal_x, normal_y, normal_z and curvature", false},
      {"sort_field_name", "", "order the kept points by this field, such as their time",
       std::string()},
      {"filter_limit_min", "filter-limit-min", "the lower limit of filter_field_name", 0.0,
       -kLargestFloat, kLargestFloat},
      {"filter_limit_max", "filter-limit-max", "its upper limit", 1.0, -kLargestFloat,
       kLargestFloat},
      {"leaf_sides", "", "X,Y,Z, in place of leaf_size; a leaf_size of three numbers sets it",
       std::string()},
      {"automatic_leaf", "", "let each cloud choose its leaf, in place of leaf_size", false},
      {"min_leaf_size", "", "the least automatic leaf", detail::kSmallestLength,
       detail::kSmallestLength, detail::kLargestLength},
      {"max_leaf_size", "", "the greatest automatic leaf", detail::kLargestLength,
       detail::kSmallestLength, detail::kLargestLength}};
  for (const SamplerInfo& sampler : samplers) {
    all[0].help += " " + sampler.name;
    all[0].choices.push_back(sampler.name);
    for (const ParameterInfo& info : sampler.parameters) {
      const auto known = std::find_if(all.begin(), all.end(),
                                      [&](const Parameter& one) { return one.key == info.key; });
      (known != all.end() ? *known : all.emplace_back(fromTable(info)))
          .methods.push_back(sampler.name);
    }
  }
  for (Parameter& parameter : all) {
    if (!parameter.methods.empty() && parameter.methods.size() < samplers.size()) {
      parameter.help = joined(parameter.methods) + ": " + parameter.help;
    }
  }
  return all;
}

std::string warningOnUnused(const std::string& name, const std::vector<Parameter>& known) {
  const std::string unused = "the parameter " + name + " is not used";
  if (name == "input_frame" || name == "output_frame") {
    return unused + ": the cloud is not transformed, and stays in its own frame";
  }
  const auto distance = [&](const Parameter& parameter) {  // Its key counts: leaf is leaf_size.
    return name == parameter.key ? 0 : editDistance(name, parameter.name);
  };
  const auto nearer = [&](const Parameter& a, const Parameter& b) {
    return distance(a) < distance(b);
  };
  return unused + "; the nearest known name is " +
         std::min_element(known.begin(), known.end(), nearer)->name;
}

std::string textOf(const Value& value) {
  std::ostringstream text;
  text.imbue(std::locale::classic());
  text.precision(15);
  std::visit([&](const auto& held) { text << std::boolalpha << held; }, value);
  return text.str();
}

}  // namespace pcl_rms::node
