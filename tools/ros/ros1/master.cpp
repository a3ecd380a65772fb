#include "ros1/master.h"

#include <ros/master.h>
#include <ros/param.h>

#include <boost/algorithm/string/predicate.hpp>

namespace pcl_rms::node {
namespace {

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

/// Adds the values in a tree of parameters, under their full names.
void flatten(const std::string& name, XmlRpc::XmlRpcValue& tree, Values& values) {
  if (tree.getType() != XmlRpc::XmlRpcValue::TypeStruct) {
    values[name] = valueOf(tree);
    return;
  }
  for (auto& branch : tree) {
    flatten(name + "/" + branch.first, branch.second, values);
  }
}

/// roscpp's own calls wait for a master that is gone, and refuse some names.
std::optional<XmlRpc::XmlRpcValue> ask(const ros::NodeHandle& node, const char* method,
                                       const char* about) {
  XmlRpc::XmlRpcValue request;
  XmlRpc::XmlRpcValue reply;
  XmlRpc::XmlRpcValue answer;
  request[0] = node.getNamespace();
  request[1] = about;
  return ros::master::execute(method, request, reply, answer, false) ? std::optional(answer)
                                                                     : std::nullopt;
}

}  // namespace

Values givenValues(const ros::NodeHandle& node, const std::vector<Parameter>& parameters) {
  const std::string& own = node.getNamespace();
  Values rest;
  if (XmlRpc::XmlRpcValue tree; ros::param::get(own, tree)) {
    flatten(own, tree, rest);
  }
  Values given;
  for (const Parameter& parameter : parameters) {
    rest.erase(node.resolveName(parameter.name));
    if (XmlRpc::XmlRpcValue value; node.getParam(parameter.name, value)) {
      given[parameter.name] = valueOf(value);
    }
  }
  // They are all there if this node stored them in an earlier run, and nobody gave its defaults.
  const bool is_restart = given.size() == parameters.size();
  Values sections = rest;
  if (auto tree = ask(node, "getParam", "/**")) {  // Where rosparam puts that section of a file.
    flatten("~/**", *tree, sections);
  }
  for (const Parameter& parameter : parameters) {
    if (is_restart && given[parameter.name] == parameter.by_default) {
      given.erase(parameter.name);
    }
    // In ROS 2's layout, a section for this node's name comes before one for all nodes.
    for (const std::string& section : {own.substr(own.rfind('/')), std::string("/**")}) {
      for (const auto& [name, value] : sections) {
        if (boost::ends_with(name, section + "/ros__parameters/" + parameter.name)) {
          given.emplace(parameter.name, value);
          rest.erase(name);
        }
      }
    }
  }
  for (const auto& entry : rest) {
    const std::string name = entry.first.substr(std::min(entry.first.size(), own.size() + 1));
    ROS_WARN_STREAM(own << ": " << warningOnUnused(name, parameters));
  }
  return given;
}

std::optional<std::string> publishedType(const ros::NodeHandle& node, const std::string& topic) {
  auto topics = ask(node, "getPublishedTopics", "");
  const std::string name = node.resolveName(topic);
  for (int i = 0; topics && i < topics->size(); ++i) {
    if (static_cast<std::string&>((*topics)[i][0]) == name) {
      return static_cast<std::string&>((*topics)[i][1]);
    }
  }
  return topics ? std::optional<std::string>("") : std::nullopt;
}

}  // namespace pcl_rms::node
