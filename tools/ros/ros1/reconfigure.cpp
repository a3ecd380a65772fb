#include "ros1/reconfigure.h"

#include <dynamic_reconfigure/ConfigDescription.h>

#include <algorithm>
#include <array>
#include <set>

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
  const auto add = [&](const auto& list, auto type) {
    for (const auto& parameter : list) {
      values[parameter.name] = static_cast<decltype(type)>(parameter.value);
    }
  };
  add(config.bools, bool{});
  add(config.ints, std::int64_t{});
  add(config.doubles, double{});
  add(config.strs, std::string());
  return values;
}

Value valueOf(XmlRpc::XmlRpcValue& given) {
  using Type = XmlRpc::XmlRpcValue::Type;
  const Type type = given.getType();
  if (type == Type::TypeArray) {
    std::string text;
    for (int i = 0; i < given.size();
         ++i) {  // NOLINT(modernize-loop-convert): begin() is a struct's
      text += (i == 0 ? "" : ",") + textOf(valueOf(given[i]));
    }
    return text;
  }
  return type == Type::TypeBoolean  ? Value(static_cast<bool&>(given))
         : type == Type::TypeInt    ? Value(std::int64_t{static_cast<int&>(given)})
         : type == Type::TypeDouble ? Value(static_cast<double&>(given))
         : type == Type::TypeString ? Value(static_cast<std::string&>(given))
                                    : Value(given.toXml());
}

/// The full names of the values in a tree of parameters.
void addNames(const std::string& name, XmlRpc::XmlRpcValue& tree, std::set<std::string>& names) {
  if (tree.getType() != XmlRpc::XmlRpcValue::TypeStruct) {
    names.insert(name);
    return;
  }
  for (auto& branch : tree) {
    addNames(name + "/" + branch.first, branch.second, names);
  }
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
  descriptions_ =
      node_.advertise<dynamic_reconfigure::ConfigDescription>("parameter_descriptions", 1, true);
  descriptions_.publish(describe(core.parameters()));
  updates_ = node_.advertise<Config>("parameter_updates", 1, true);
  std::set<std::string> unused;
  if (XmlRpc::XmlRpcValue tree; ros::param::get(node_.getNamespace(), tree)) {
    addNames(node_.getNamespace(), tree, unused);
  }
  Values given;
  for (const Parameter& parameter : core.parameters()) {
    unused.erase(node_.resolveName(parameter.name));
    if (XmlRpc::XmlRpcValue value; node_.getParam(parameter.name, value)) {
      given[parameter.name] = valueOf(value);
    }
  }
  for (const std::string& name : unused) {
    const std::string own = name.substr(std::min(name.size(), node_.getNamespace().size() + 1));
    ROS_WARN_STREAM(node_.getNamespace() << ": " << warningOnUnused(own, core.parameters()));
  }
  apply(given);
  service_ = node_.advertiseService("set_parameters", &Reconfigure::serve, this);
}

void Reconfigure::apply(const Values& changes) {
  for (const std::string& refusal : core_.setEach(changes)) {
    ROS_ERROR_STREAM(node_.getNamespace() << ": " << refusal);
  }
  const Config config = configOf(core_.values());
  const auto store = [&](const auto& list, auto type) {
    for (const auto& parameter : list) {
      node_.setParam(parameter.name, static_cast<decltype(type)>(parameter.value));
    }
  };
  store(config.bools, bool{});
  store(config.ints, int{});
  store(config.doubles, double{});
  store(config.strs, std::string());
  updates_.publish(config);
}

bool Reconfigure::serve(dynamic_reconfigure::Reconfigure::Request& request,
                        dynamic_reconfigure::Reconfigure::Response& response) {
  apply(valuesOf(request.config));
  changed_();
  response.config = configOf(core_.values());
  return true;
}

}  // namespace pcl_rms::node
