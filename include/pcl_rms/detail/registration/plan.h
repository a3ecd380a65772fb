#pragma once
// What Accelerated does with a set-up.

#include <pcl_rms/align_report.h>
#include <pcl_rms/detail/export.h>

#include <cstddef>

namespace pcl_rms {
namespace detail {

/// The defaults allow everything.
struct Facts {
  bool is_known_class = true;    ///< The very class of an adapter, and no subclass.
  bool has_plain_points = true;  ///< They start with x, y and z as floats.
  bool has_our_search = true;    ///< Or the base's cost needs none.
  bool has_stock_matcher = true;
  bool moves_freely = true;  ///< No estimator or rejector of the user's may rule a pose out.
  bool has_callback = false;
  bool refuses_output = false;  ///< It is one of the inputs, and the base throws on that.
  bool passes_check = true;     ///< Our loops give what the base's do, as far as that was tried.
  bool can_judge_fit = true;    ///< PCL's stock search holds the target.
  bool takes_sample = true;     ///< False for ICP, whose stop depends on its way there.
  bool wants_sampling = true;
  bool has_count = true;  ///< The sampler's.
  bool wants_coarse_stage = true;
  bool sample_holds = true;  ///< The scan leaves no motion free, and the sample's pose fits well.
  std::size_t points = 0;
  int most_iterations = 0;
};

enum class Reason {
  Sampled,
  SmallSource,
  UnknownClass,
  OwnPointType,
  OwnSearch,
  OwnMatcher,
  Callback,
  RefusedOutput,
  FailedCheck,
  NeedsAllPoints,
  SamplingOff,
  NoCount,
  FewIterations,
  NoJudge,
  SampleFailed
};

struct Plan {
  AlignMode mode;
  Reason reason;
  bool may_help;     ///< In the mode Plain, with covariances and with matches in bulk.
  bool may_restart;  ///< From the coarse stage's pose, if the first run ends in a poor fit.
};

PCL_RMS_EXPORT Plan planFor(const Facts& facts);
PCL_RMS_EXPORT const char* textOf(Reason reason);

}  // namespace detail
}  // namespace pcl_rms
