#pragma once

#include <vector>

#include "cli/command.h"
#include "sequence/sequence.h"

namespace pcl_rms::tools {

/// How to read scans, and which of them.
std::vector<Flag> sourceFlags();
std::vector<Flag> truthFlags();

/// The sequence that the operand names, by those flags. Notes go to standard error.
Sequence sequenceFrom(const Arguments& arguments, const std::string& operand, bool with_truth);

}  // namespace pcl_rms::tools
