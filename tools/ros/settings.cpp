#include "settings.h"

#include <pcl_rms/sampler_factory.h>

#include <algorithm>
#include <stdexcept>

namespace pcl_rms::node {

Settings::Settings(const std::vector<Parameter>& own) {
  parameters_.insert(parameters_.end(), own.begin(), own.end());
  for (const Parameter& parameter : parameters_) {
    values_[parameter.name] = parameter.by_default;
  }
}

const Parameter& Settings::find(const std::string& name) const {
  const auto found = std::find_if(parameters_.begin(), parameters_.end(),
                                  [&](const Parameter& one) { return one.name == name; });
  return found != parameters_.end() ? *found
                                    : throw std::invalid_argument("there is no parameter " + name);
}

Values Settings::changesFor(const std::string& name, const Values& request) const {
  const std::string text = textOf(request.at(name));
  if (name == "leaf_size" && std::count(text.begin(), text.end(), ',') == 2) {
    return {{"leaf_sides", find("leaf_sides").check(text)}};
  }
  Values changes{{name, find(name).check(request.at(name))}};
  if (request.size() > 1 && changes[name] == values_.at(name) && has_started_) {
    return {};
  }
  const auto sides = request.find("leaf_sides");
  if (name == "leaf_size" &&
      (sides == request.end() || sides->second == values_.at("leaf_sides"))) {
    changes["leaf_sides"] = std::string();
  }
  return changes;
}

Values Settings::changesFor(const Values& request) const {
  Values changes;
  for (const auto& entry : request) {
    for (const auto& [name, value] : changesFor(entry.first, request)) {
      changes[name] = value;
    }
  }
  return changes;
}

Settings Settings::with(const Values& changes) const {
  Settings changed = *this;
  changed.has_started_ = true;
  for (const auto& [name, value] : changes) {
    changed.values_[name] = find(name).check(value);
    changed.given_.insert(name);
  }
  // Here, and not by the samplers, so that a refusal names the one of the two that was changed.
  for (const auto& [min, max] : {std::pair("min_leaf_size", "max_leaf_size"),
                                 {"min_points", "max_points"},
                                 {"min_range", "max_range"},
                                 {"filter_limit_min", "filter_limit_max"}}) {
    const auto told = [&](const std::string& name, const char* verb) {
      return name + verb + textOf(changed.values_.at(name));
    };
    if (changed.values_.at(min) > changed.values_.at(max)) {
      throw std::invalid_argument(changes.count(min) != 0
                                      ? told(min, " is ") + ", above " + told(max, " of ")
                                      : told(max, " is ") + ", below " + told(min, " of "));
    }
  }
  // Another method's bad value is refused now, and not when that method is chosen.
  for (const std::string& method : find("method").choices) {
    changed.makeSampler(method);
  }
  return changed;
}

SamplerPtr Settings::makeSampler(const std::string& method) const {
  Parameters given;
  for (const Parameter& parameter : parameters_) {
    // A default may stand for "none", which no setter takes. The limits' are pcl_ros's.
    if (!parameter.key.empty() && parameter.actsOn(method) &&
        (values_.at(parameter.name) != parameter.by_default ||
         parameter.key.find("filter-limit") == 0)) {
      given[parameter.key] = textOf(values_.at(parameter.name));
    }
  }
  if (get<bool>("automatic_leaf")) {
    given["leaf"] =
        "auto," + textOf(values_.at("min_leaf_size")) + "," + textOf(values_.at("max_leaf_size"));
  } else if (!get("leaf_sides").empty()) {
    given["leaf"] = get("leaf_sides");
  }
  try {
    return asSampler(pcl_rms::makeSampler<pcl::PCLPointCloud2>(method, given));
  } catch (const std::invalid_argument& error) {
    const std::string message = error.what();
    for (const Parameter& parameter : parameters_) {
      if (const std::string lead = "bad value for '" + parameter.key + "'";
          message.find(lead) == 0) {
        throw std::invalid_argument(parameter.name + message.substr(lead.size()));
      }
    }
    throw;
  }
}

std::string Settings::whyUnused(const Parameter& parameter, bool is_livox) const {
  const std::string& name = parameter.name;
  const bool has_sides = !get("leaf_sides").empty();
  const bool is_automatic = get<bool>("automatic_leaf");
  for (const auto& [holds, why] : std::initializer_list<std::pair<bool, std::string>>{
           {!parameter.actsOn(get("method")),
            "the method is " + get("method") + (name == "points" ? "; set max_points" : "")},
           {is_automatic && (name == "leaf_size" || (name == "leaf_sides" && has_sides)),
            "automatic_leaf is true"},
           {has_sides && name == "leaf_size", "leaf_sides is set"},
           {!is_automatic && (name == "min_leaf_size" || name == "max_leaf_size"),
            "automatic_leaf is false"},
           {get("filter_field_name").empty() && name.find("filter_limit") == 0,
            "no filter_field_name is set"},
           {get<double>("radius_search") > 0 && name == "k_search", "radius_search is set"},
           {is_livox && get<bool>("normals") && name == "normals",
            "a CustomMsg has no room for them"}}) {
    if (holds) {
      return why;
    }
  }
  return "";
}

std::vector<std::string> Settings::unused(bool is_livox) const {
  std::vector<std::string> warnings;
  for (const std::string& name : given_) {
    if (const std::string why = whyUnused(find(name), is_livox); !why.empty()) {
      warnings.push_back(("the parameter " + name).append(" is not used: ").append(why));
    }
  }
  return warnings;
}

}  // namespace pcl_rms::node
