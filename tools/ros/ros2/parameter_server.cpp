#include "ros2/parameter_server.h"

#include <rcl_interfaces/srv/describe_parameters.hpp>
#include <rcl_interfaces/srv/get_parameter_types.hpp>
#include <rcl_interfaces/srv/get_parameters.hpp>
#include <rcl_interfaces/srv/list_parameters.hpp>
#include <rcl_interfaces/srv/set_parameters.hpp>
#include <rcl_interfaces/srv/set_parameters_atomically.hpp>

namespace pcl_rms::node {
namespace {

namespace msg = rcl_interfaces::msg;
namespace srv = rcl_interfaces::srv;

Value valueOf(const rclcpp::ParameterValue& value) {
  const rclcpp::ParameterType type = value.get_type();
  const auto joined = [](const auto& numbers) {
    std::string text;
    for (const auto number : numbers) {
      text += (text.empty() ? "" : ",") + textOf(number);
    }
    return text;
  };
  if (type == rclcpp::PARAMETER_INTEGER_ARRAY || type == rclcpp::PARAMETER_DOUBLE_ARRAY) {
    return type == rclcpp::PARAMETER_INTEGER_ARRAY ? joined(value.get<std::vector<std::int64_t>>())
                                                   : joined(value.get<std::vector<double>>());
  }
  return type == rclcpp::PARAMETER_BOOL      ? Value(value.get<bool>())
         : type == rclcpp::PARAMETER_INTEGER ? Value(value.get<std::int64_t>())
         : type == rclcpp::PARAMETER_DOUBLE  ? Value(value.get<double>())
                                             : Value(rclcpp::to_string(value));
}

rclcpp::ParameterValue rosValueOf(const Value& value) {
  return std::visit([](const auto& held) { return rclcpp::ParameterValue(held); }, value);
}

msg::ParameterDescriptor describe(const Parameter& parameter) {
  msg::ParameterDescriptor descriptor;
  descriptor.description = parameter.help;
  if (std::holds_alternative<double>(parameter.by_default)) {
    descriptor.floating_point_range.resize(1);
    descriptor.floating_point_range[0].set__from_value(parameter.low).set__to_value(parameter.high);
  } else if (std::holds_alternative<std::int64_t>(parameter.by_default)) {
    descriptor.integer_range.resize(1);
    descriptor.integer_range[0].from_value = static_cast<std::int64_t>(parameter.low);
    descriptor.integer_range[0].to_value = static_cast<std::int64_t>(parameter.high);
  }
  return descriptor;
}

}  // namespace

ParameterServer::ParameterServer(rclcpp::Node& node, Core& core) : node_(node), core_(core) {
  declareAll();
  on_set_ = node.add_on_set_parameters_callback(
      [&core](const std::vector<rclcpp::Parameter>& parameters) {
        const Values own = core.settings().values();
        Values changes;
        for (const rclcpp::Parameter& parameter : parameters) {
          if (own.count(parameter.get_name()) != 0) {
            changes[parameter.get_name()] = valueOf(parameter.get_parameter_value());
          }
        }
        msg::SetParametersResult result;
        result.reason = core.set(changes);
        result.successful = result.reason.empty();
        return result;
      });
  serveAll();
}

// The core sees the values of the launch first, since its errors name the valid range.
void ParameterServer::declareAll() {
  const auto& overrides = node_.get_node_parameters_interface()->get_parameter_overrides();
  Values given;
  const Settings defaults = core_.settings();
  for (const auto& [name, value] : overrides) {
    // The launch file's own names. Of two values for one name, rcl may keep the earlier. A text
    // comes after a sign, so that no YAML reader takes it for anything else.
    if (const std::string prefix = "argument."; name.find(prefix) == 0) {
      const std::string text = textOf(valueOf(value));
      given[name.substr(prefix.size())] = text.find('=') == 0 ? text.substr(1) : valueOf(value);
    } else if (defaults.values().count(name) != 0) {
      given.emplace(name, valueOf(value));
    } else if (!node_.has_parameter(name) && name.find("qos_overrides.") != 0) {
      RCLCPP_WARN(node_.get_logger(), "%s", warningOnUnused(name, defaults.parameters()).c_str());
    }
  }
  const auto topics = node_.get_node_topics_interface();
  core_.start(given, topics->resolve_topic_name("input"), topics->resolve_topic_name("output"));
  const Values values = core_.settings().values();
  for (const Parameter& parameter : defaults.parameters()) {
    node_.declare_parameter(parameter.name, rosValueOf(values.at(parameter.name)),
                            describe(parameter), /*ignore_override=*/true);
  }
}

msg::SetParametersResult ParameterServer::set(const Changes& changes, const Changes& request,
                                              const Settings& before) try {
  Values asked;
  for (const msg::Parameter& change : request) {
    asked[change.name] = valueOf(rclcpp::ParameterValue(change.value));
  }
  std::vector<rclcpp::Parameter> checked;
  for (const msg::Parameter& change : changes) {
    if (before.values().count(change.name) == 0) {
      checked.emplace_back(change.name, rclcpp::ParameterValue(change.value));
      continue;
    }
    for (const auto& [name, value] : before.changesFor(change.name, asked)) {
      checked.emplace_back(name, rosValueOf(value));
    }
  }
  return node_.set_parameters_atomically(checked);
} catch (const std::exception& error) {
  return msg::SetParametersResult().set__successful(false).set__reason(error.what());
}

template <typename Service, typename Answer>
void ParameterServer::serve(const std::string& name, Answer answer) {
  services_.push_back(node_.create_service<Service>(
      "~/" + name, [answer](const typename Service::Request::SharedPtr request,
                            const typename Service::Response::SharedPtr response) {
        try {
          answer(*request, *response);
        } catch (const std::exception&) {
          *response = typename Service::Response();  // As rclcpp answers for an unknown name.
        }
      }));
}

void ParameterServer::serveAll() {
  serve<srv::SetParameters>("set_parameters", [this](const auto& request, auto& response) {
    const Settings before = core_.settings();
    for (const msg::Parameter& change : request.parameters) {
      response.results.push_back(set({change}, request.parameters, before));
    }
  });
  serve<srv::SetParametersAtomically>(
      "set_parameters_atomically", [this](const auto& request, auto& response) {
        response.result = set(request.parameters, request.parameters, core_.settings());
      });
  serve<srv::GetParameters>("get_parameters", [this](const auto& request, auto& response) {
    for (const rclcpp::Parameter& parameter : node_.get_parameters(request.names)) {
      response.values.push_back(parameter.get_value_message());
    }
  });
  serve<srv::GetParameterTypes>("get_parameter_types", [this](const auto& request, auto& response) {
    response.types = node_.get_parameter_types(request.names);
  });
  serve<srv::DescribeParameters>("describe_parameters",
                                 [this](const auto& request, auto& response) {
                                   response.descriptors = node_.describe_parameters(request.names);
                                 });
  serve<srv::ListParameters>("list_parameters", [this](const auto& request, auto& response) {
    response.result = node_.list_parameters(request.prefixes, request.depth);
  });
}

}  // namespace pcl_rms::node
