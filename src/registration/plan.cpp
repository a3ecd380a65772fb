#include <pcl_rms/detail/registration/plan.h>

#include <array>

#include "registration/constants.h"

namespace pcl_rms::detail {

Plan planFor(const Facts& facts) {
  struct Rule {
    bool applies;
    AlignMode mode;
    Reason reason;
  };
  const bool is_brief = facts.most_iterations < kFewestIterations;
  const std::array<Rule, 15> rules{{
      {facts.points < kFewestToAccelerate, AlignMode::Plain, Reason::SmallSource},
      {!facts.is_known_class, AlignMode::Plain, Reason::UnknownClass},
      {!facts.has_plain_points, AlignMode::Plain, Reason::OwnPointType},
      {!facts.has_our_search, AlignMode::Plain, Reason::OwnSearch},
      {!facts.has_stock_matcher, AlignMode::Plain, Reason::OwnMatcher},
      {facts.has_callback, AlignMode::Plain, Reason::Callback},
      {facts.refuses_output, AlignMode::Plain, Reason::RefusedOutput},
      {!facts.passes_check, AlignMode::Plain, Reason::FailedCheck},
      {!facts.takes_sample, AlignMode::Whole, Reason::NeedsAllPoints},
      {!facts.wants_sampling, AlignMode::Whole, Reason::SamplingOff},
      {!facts.has_count, AlignMode::Whole, Reason::NoCount},
      {is_brief, AlignMode::Whole, Reason::FewIterations},
      {!facts.can_judge_fit, AlignMode::Whole, Reason::NoJudge},
      {!facts.sample_holds, AlignMode::Whole, Reason::SampleFailed},
      {true, AlignMode::Sample, Reason::Sampled},
  }};
  const Rule* rule = rules.data();
  while (!rule->applies) {
    ++rule;
  }
  return {rule->mode, rule->reason, facts.points >= kFewestToAccelerate && facts.has_plain_points,
          rule->mode != AlignMode::Plain && facts.wants_coarse_stage && facts.can_judge_fit &&
              facts.moves_freely && !is_brief && facts.points >= kFewestToRestart};
}

const char* textOf(Reason reason) {
  switch (reason) {
    case Reason::SmallSource:
      return "the source is small already";
    case Reason::UnknownClass:
      return "the class is not one whose cost is known, or is a subclass of one";
    case Reason::OwnPointType:
      return "the points do not start with x, y and z as floats";
    case Reason::OwnSearch:
      return "the target's search is your own, or may not be recomputed";
    case Reason::OwnMatcher:
      return "the correspondence estimator is your own, or has indices of its own";
    case Reason::Callback:
      return "a callback watches the iterations";
    case Reason::RefusedOutput:
      return "the output is one of the inputs";
    case Reason::FailedCheck:
      return "on a few points the base's cost could not be shown to be the known one";
    case Reason::NeedsAllPoints:
      return "ICP always runs on all points";
    case Reason::SamplingOff:
      return "sampling is turned off";
    case Reason::NoCount:
      return "the sampler has no count";
    case Reason::FewIterations:
      return "the iterations are limited to a few";
    case Reason::NoJudge:
      return "no stock search holds the target, to judge a sample's pose by";
    case Reason::SampleFailed:
      return "the sample does not settle the pose";
    case Reason::Sampled:
      break;
  }
  return "";
}

}  // namespace pcl_rms::detail
