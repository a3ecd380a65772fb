#include "parameters.h"

#include <pcl_rms/sampler_factory.h>

#include <algorithm>
#include <cmath>
#include <locale>
#include <sstream>

namespace pcl_rms::node {
namespace {

Parameter fromTable(const ParameterInfo& info, const std::string& methods) {
  const detail::Range range = detail::registry<pcl::PCLPointCloud2>().rangeOf(info.key);
  std::string name = info.key == "leaf" ? "leaf_size" : info.key;
  std::replace(name.begin(), name.end(), '-', '_');
  std::string help = info.key == "leaf" ? "voxel side in metres" : info.help;
  Value fallback = range.fallback;
  if (range.kind == detail::Range::Kind::Text) {
    fallback = std::string();
    help += "; as " + info.value_name;
  } else if (range.kind == detail::Range::Kind::Whole) {
    fallback = static_cast<std::int64_t>(range.fallback);
  }
  // ROS 1 has no wider integer, and neither ROS shows an infinite range.
  const double most =
      range.kind == detail::Range::Kind::Whole ? kNoPointLimit : detail::kLargestLength;
  return {name, info.key, methods + help, fallback, range.low, std::min(range.high, most)};
}

}  // namespace

Value Parameter::check(const Value& value) const {
  const auto* whole = std::get_if<std::int64_t>(&value);
  const auto* real = std::get_if<double>(&value);
  const bool wants_whole = std::holds_alternative<std::int64_t>(fallback);
  if (!wants_whole && !std::holds_alternative<double>(fallback)) {
    if (value.index() != fallback.index()) {
      throw std::invalid_argument(
          name + " is " + textOf(value) + "; valid is " +
          (std::holds_alternative<bool>(fallback) ? "true or false" : "a text"));
    }
    return value;
  }
  const double number = whole != nullptr  ? static_cast<double>(*whole)
                        : real != nullptr ? *real
                                          : NAN;
  if (!(number >= low && number <= high) || (wants_whole && number != std::floor(number))) {
    throw std::invalid_argument(name + " is " + textOf(value) + "; the valid range is " +
                                textOf(low) + " to " + textOf(high) +
                                (wants_whole ? ", in whole numbers" : ""));
  }
  return wants_whole ? Value(static_cast<std::int64_t>(number)) : Value(number);
}

std::vector<Parameter> nodeParameters() {
  const std::vector<SamplerInfo> samplers = listSamplers<pcl::PCLPointCloud2>();
  std::vector<Parameter> all{
      {"method", "", "the sampler:", std::string("rms")},
      {"max_queue_size", "", "clouds that may wait to be sampled", std::int64_t{3}, 1, 10'000},
      {"normals", "", "add the fields normal_x, normal_y, normal_z and curvature", false},
      {"automatic_leaf", "", "let each cloud choose its leaf, in place of leaf_size", false},
      {"min_leaf_size", "", "the least automatic leaf", detail::kSmallestLength,
       detail::kSmallestLength, detail::kLargestLength},
      {"max_leaf_size", "", "the greatest automatic leaf", detail::kLargestLength,
       detail::kSmallestLength, detail::kLargestLength}};
  for (const SamplerInfo& sampler : samplers) {
    all[0].help += " " + sampler.name;
    for (const ParameterInfo& info : sampler.parameters) {
      const auto same_key = [&](const auto& other) { return other.key == info.key; };
      std::string methods;
      std::size_t takers = 0;
      for (const SamplerInfo& other : samplers) {
        if (std::any_of(other.parameters.begin(), other.parameters.end(), same_key)) {
          methods += (takers++ == 0 ? "" : ", ") + other.name;
        }
      }
      if (std::none_of(all.begin(), all.end(), same_key)) {
        all.push_back(fromTable(info, takers == samplers.size() ? "" : methods + ": "));
      }
    }
  }
  return all;
}

std::string textOf(const Value& value) {
  std::ostringstream text;
  text.imbue(std::locale::classic());
  text.precision(15);
  std::visit([&](const auto& held) { text << std::boolalpha << held; }, value);
  return text.str();
}

}  // namespace pcl_rms::node
