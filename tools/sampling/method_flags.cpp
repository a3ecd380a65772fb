#include "sampling/method_flags.h"

#include <algorithm>

#include "cli/text.h"

namespace pcl_rms::tools {
namespace {

struct SharedParameter {
  ParameterInfo info;
  std::vector<std::string> methods;
};

std::vector<SharedParameter> allParameters(Methods offered) {
  std::vector<SharedParameter> all;
  for (const SamplerInfo& method : knownMethods(offered)) {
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

std::vector<Flag> methodFlags(bool several_methods, Methods offered) {
  std::vector<Flag> flags{{"method", several_methods ? "NAME[,NAME...]" : "NAME", "the sampler:"}};
  for (const SamplerInfo& method : knownMethods(offered)) {
    flags[0].help += "\n" + method.name + ": " + method.summary;
  }
  for (const auto& [info, methods] : allParameters(offered)) {
    const bool common = methods.size() >= knownMethods(Methods::Samplers).size();
    flags.push_back(
        {info.key, info.value_name, (common ? "" : join(methods, ", ") + ": ") + info.help});
  }
  return flags;
}

std::vector<MethodSpec> methodSpecs(const Arguments& arguments,
                                    const std::vector<std::string>& names,
                                    const std::vector<std::string>& own, Methods offered) {
  const auto is_own = [&](const std::string& name) {
    return std::count(own.begin(), own.end(), name) != 0;
  };
  const bool limits_z = arguments.has("fmin") || arguments.has("fmax");  // As in pcl_voxel_grid.
  std::vector<MethodSpec> specs;
  for (const std::string& name : names) {
    if (std::count(names.begin(), names.end(), name) > 1) {
      throw std::invalid_argument("--method has " + quote(name) + " twice");
    }
    specs.push_back({name, limits_z ? Parameters{{"filter-field-name", "z"}} : Parameters()});
  }
  for (const char* limit : {"filter-limit-min", "filter-limit-max", "filter-limit-negative"}) {
    arguments.noteUnless(arguments.has("filter-field-name") || limits_z, limit,
                         "--filter-field-name");
  }
  std::string unused;
  for (const auto& [info, methods] : allParameters(offered)) {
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
      const std::vector<std::string> valid = methodNames(offered);
      if (std::count(valid.begin(), valid.end(), spec.name) == 0) {
        throw std::invalid_argument("unknown sampler " + quote(spec.name) +
                                    "; valid are: " + join(valid, ", "));
      }
      // The library checks a VoxelGrid's values too: `random` takes all its keys.
      const Method accepted({spec.isVoxelGrid() ? "random" : spec.name, spec.parameters});
    }
  }
  if (!unused.empty()) {
    throw std::invalid_argument(unused);
  }
  return specs;
}

}  // namespace pcl_rms::tools
