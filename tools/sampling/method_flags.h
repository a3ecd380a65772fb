#pragma once
// The samplers' flags and help, from the library's table.

#include <string>
#include <vector>

#include "cli/command.h"
#include "sampling/method.h"

namespace pcl_rms::tools {

/// --method and every sampler's parameters.
std::vector<Flag> methodFlags(bool several_methods, Methods offered = Methods::Samplers);

/// The named methods, each with the flags that it takes. Throws for a flag that none takes, and for
/// whatever the library refuses. Flags and method names in `own` are left to the program.
std::vector<MethodSpec> methodSpecs(const Arguments& arguments,
                                    const std::vector<std::string>& names,
                                    const std::vector<std::string>& own = {},
                                    Methods offered = Methods::Samplers);

}  // namespace pcl_rms::tools
