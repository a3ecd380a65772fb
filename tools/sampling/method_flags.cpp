#include "sampling/method_flags.h"

#include <algorithm>

#include "io/text.h"

namespace pcl_rms::tools {
namespace {

struct SharedParameter {
  ParameterInfo info;
  std::vector<std::string> methods;
};

std::vector<SharedParameter> allParameters() {
  std::vector<SharedParameter> all;
  for (const SamplerInfo& method : knownMethods()) {
    for (const ParameterInfo& parameter : method.parameters) {
      auto known = std::find_if(all.begin(), all.end(),
                                [&](const auto& other) { return other.info.key == parameter.key; });
      known = known != all.end() ? known : all.insert(all.end(), {parameter, {}});
      known->methods.push_back(method.name);
    }
  }
  return all;
}

}  // namespace

std::vector<Flag> methodFlags(bool several_methods) {
  std::vector<Flag> flags{{"method", several_methods ? "NAME[,NAME...]" : "NAME", "the sampler:"}};
  for (const SamplerInfo& method : knownMethods()) {
    flags[0].help += "\n" + method.name + ": " + method.summary;
  }
  for (const auto& [info, methods] : allParameters()) {
    const bool common = methods.size() == knownMethods().size();
    flags.push_back(
        {info.key, info.value_name, (common ? "" : join(methods, ", ") + ": ") + info.help});
  }
  return flags;
}

std::vector<MethodSpec> methodSpecs(const Arguments& arguments,
                                    const std::vector<std::string>& names,
                                    const std::vector<std::string>& own) {
  const auto is_own = [&](const std::string& name) {
    return std::count(own.begin(), own.end(), name) != 0;
  };
  std::vector<MethodSpec> specs;
  for (const std::string& name : names) {
    if (std::count(names.begin(), names.end(), name) > 1) {
      throw std::invalid_argument("--method has " + quote(name) + " twice");
    }
    specs.push_back({name, {}});
  }
  std::string unused;
  for (const auto& [info, methods] : allParameters()) {
    if (!arguments.has(info.key) || is_own(info.key)) {
      continue;
    }
    bool used = false;
    for (MethodSpec& spec : specs) {
      if (spec.takes(info.key)) {
        spec.parameters[info.key] = arguments.text(info.key);
        used = true;
      }
    }
    unused = used ? unused : "--" + info.key + " is only for --method " + join(methods, ", ");
  }
  for (const MethodSpec& spec : specs) {
    if (!is_own(spec.name)) {
      const Method accepted(spec);
    }
  }
  if (!unused.empty()) {
    throw std::invalid_argument(unused);
  }
  return specs;
}

}  // namespace pcl_rms::tools
