#pragma once
/// \file
/// Which code runs on this CPU.

#include <pcl_rms/detail/export.h>

namespace pcl_rms {

/// The vector instructions that the samplers use here, chosen at run time: "AVX-512", "AVX2" or
/// "SSE2" on x86-64, "NEON" on aarch64, and otherwise "portable". All give the same samples.
PCL_RMS_EXPORT const char* instructionSet();

}  // namespace pcl_rms
