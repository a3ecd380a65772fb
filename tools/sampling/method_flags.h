#pragma once
// The samplers' flags and help, from the library's table.

#include <string>
#include <vector>

#include "cli/command.h"
#include "sampling/method.h"

namespace pcl_rms::tools {

/// The odometry's name for no sampler at all.
inline const std::string kUnsampled = "none";

/// --method and every sampler's parameters.
std::vector<Flag> methodFlags(bool several_methods);

/// The named methods, each with the flags that it takes. Throws for a flag that none takes, and for
/// whatever the library refuses. Flags and method names in `own` are left to the program.
std::vector<MethodSpec> methodSpecs(const Arguments& arguments,
                                    const std::vector<std::string>& names,
                                    const std::vector<std::string>& own = {});

}  // namespace pcl_rms::tools
