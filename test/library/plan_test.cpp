#include <gtest/gtest.h>
#include <pcl_rms/detail/registration/plan.h>

#include <set>

namespace pcl_rms::detail {
namespace {

Plan planWith(bool Facts::*flipped = nullptr, std::size_t points = 10'000, int iterations = 30) {
  Facts facts;
  facts.points = points;
  facts.most_iterations = iterations;
  if (flipped != nullptr) {
    facts.*flipped = !(facts.*flipped);
  }
  return planFor(facts);
}

TEST(Plan, LeavesWhatIsNotCertainToTheBaseAndSaysWhy) {
  std::set<std::string> reasons{""};
  for (bool Facts::*fact : {&Facts::is_known_class, &Facts::has_plain_points,
                            &Facts::has_our_search, &Facts::has_stock_matcher, &Facts::has_callback,
                            &Facts::refuses_output, &Facts::passes_check}) {
    const Plan plan = planWith(fact);
    EXPECT_EQ(plan.mode, AlignMode::Plain);
    EXPECT_FALSE(plan.may_restart);
    EXPECT_TRUE(reasons.insert(textOf(plan.reason)).second);
  }
  EXPECT_EQ(planWith(nullptr, 999).mode, AlignMode::Plain);
  EXPECT_FALSE(planWith(nullptr, 999).may_help);
}

TEST(Plan, TakesASampleOnlyIfItIsAskedForAndCanBeJudged) {
  EXPECT_EQ(planWith().mode, AlignMode::Sample);
  std::set<std::string> reasons{textOf(planWith().reason)};
  for (bool Facts::*fact : {&Facts::takes_sample, &Facts::wants_sampling, &Facts::has_count,
                            &Facts::can_judge_fit, &Facts::sample_holds}) {
    EXPECT_EQ(planWith(fact).mode, AlignMode::Whole);
    EXPECT_TRUE(reasons.insert(textOf(planWith(fact).reason)).second);
  }
  EXPECT_EQ(planWith(nullptr, 10'000, 1).mode, AlignMode::Whole);
}

TEST(Plan, RestartsOnlyABaseThatMayMoveFreelyAndFar) {
  EXPECT_TRUE(planWith().may_restart);
  EXPECT_TRUE(planWith(&Facts::has_count).may_restart);
  for (bool Facts::*fact :
       {&Facts::wants_coarse_stage, &Facts::moves_freely, &Facts::can_judge_fit}) {
    EXPECT_FALSE(planWith(fact).may_restart);
  }
  EXPECT_FALSE(planWith(nullptr, 10'000, 1).may_restart);
}

}  // namespace
}  // namespace pcl_rms::detail
