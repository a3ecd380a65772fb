#include "ros1/reconfigure.h"

#include <dynamic_reconfigure/ConfigDescription.h>

#include <algorithm>
#include <array>
#include <type_traits>

#include "ros1/master.h"

namespace pcl_rms::node {
namespace {

using dynamic_reconfigure::Config;

constexpr const char* kGroup = "Default";

Config configOf(const Values& values) {
  Config config;
  for (const auto& entry : values) {
    const auto add = [&](auto& list, const auto& value) {
      list.emplace_back().name = entry.first;
      list.back().value = value;
    };
    if (const auto* flag = std::get_if<bool>(&entry.second)) {
      add(config.bools, *flag);
    } else if (const auto* whole = std::get_if<std::int64_t>(&entry.second)) {
      add(config.ints, static_cast<int>(*whole));
    } else if (const auto* real = std::get_if<double>(&entry.second)) {
      add(config.doubles, *real);
    } else {
      add(config.strs, std::get<std::string>(entry.second));
    }
  }
  config.groups.emplace_back().name = kGroup;
  config.groups[0].state = 1;
  return config;
}

Values valuesOf(const Config& config) {
  Values values;
  const auto add = [&](const auto& list, const auto& type) {
    for (const auto& parameter : list) {
      values[parameter.name] = static_cast<std::decay_t<decltype(type)>>(parameter.value);
    }
  };
  add(config.bools, bool{});
  add(config.ints, std::int64_t{});
  add(config.doubles, double{});
  add(config.strs, std::string());
  return values;
}

dynamic_reconfigure::ConfigDescription describe(const std::vector<Parameter>& parameters) {
  dynamic_reconfigure::ConfigDescription description;
  description.groups.emplace_back().name = kGroup;
  Values lows;
  Values highs;
  Values defaults;
  for (const Parameter& parameter : parameters) {
    auto& entry = description.groups[0].parameters.emplace_back();
    entry.name = parameter.name;
    entry.type = std::array{"bool", "int", "double", "str"}[parameter.by_default.index()];
    entry.description = parameter.help;
    const bool is_number = parameter.high > parameter.low;
    const bool is_flag = std::holds_alternative<bool>(parameter.by_default);
    lows[parameter.name] = is_number ? parameter.check(parameter.low)
                           : is_flag ? Value(false)
                                     : std::string();
    highs[parameter.name] = is_number ? parameter.check(parameter.by_default.index() == 1
                                                            ? std::min(parameter.high, 0x1p31 - 1)
                                                            : parameter.high)
                            : is_flag ? Value(true)
                                      : std::string();
    defaults[parameter.name] = parameter.by_default;
  }
  description.min = configOf(lows);
  description.max = configOf(highs);
  description.dflt = configOf(defaults);
  return description;
}

}  // namespace

Reconfigure::Reconfigure(const ros::NodeHandle& node, Core& core, std::function<void()> changed)
    : node_(node), core_(core), changed_(std::move(changed)) {
  const std::vector<Parameter> parameters = core.settings().parameters();
  core.start(givenValues(node, parameters), node.resolveName("input"), node.resolveName("output"));
  descriptions_ =
      node_.advertise<dynamic_reconfigure::ConfigDescription>("parameter_descriptions", 1, true);
  descriptions_.publish(describe(parameters));
  updates_ = node_.advertise<Config>("parameter_updates", 1, true);
  publish();
  service_ = node_.advertiseService("set_parameters", &Reconfigure::serve, this);
}

Config Reconfigure::publish() {
  Config config = configOf(core_.settings().values());
  const auto store = [&](const auto& list, const auto& type) {
    for (const auto& parameter : list) {
      node_.setParam(parameter.name, static_cast<std::decay_t<decltype(type)>>(parameter.value));
    }
  };
  store(config.bools, bool{});
  store(config.ints, int{});
  store(config.doubles, double{});
  store(config.strs, std::string());
  updates_.publish(config);
  return config;
}

bool Reconfigure::serve(dynamic_reconfigure::Reconfigure::Request& request,
                        dynamic_reconfigure::Reconfigure::Response& response) {
  core_.setEach(valuesOf(request.config));
  changed_();
  response.config = publish();
  return true;
}

}  // namespace pcl_rms::node
