#pragma once
/// \file
/// What an `align` of Accelerated did.

#include <cstddef>
#include <string>

#pragma push_macro("None")  // X11's.
#undef None

namespace pcl_rms {

/// How an `align` of Accelerated went about its work.
enum class AlignMode {
  None,    ///< There has been none.
  Sample,  ///< As Whole, from the pose of a first run on the sample that you asked for.
  Whole,   ///< The base's iterations ran on all points, with this library's loops over them.
  Plain    ///< The base's own code ran, once. Only its search and covariances may have been ours.
};

/// What the last `align` of Accelerated did, and why.
struct AlignReport {
  AlignMode mode = AlignMode::None;  ///< What gave the pose.
  std::string reason;                ///< Why it was not a sample, in a few words; else empty.
  std::size_t sample_size = 0;       ///< Zero if none was drawn.
  bool used_coarse_stage = false;    ///< Whether that found the pose, where the guess did not.
};

}  // namespace pcl_rms

#pragma pop_macro("None")
