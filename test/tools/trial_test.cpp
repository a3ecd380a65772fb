#include "trials/trial.h"

#include <gtest/gtest.h>

namespace pcl_rms::tools {
namespace {

TEST(Trial, FindsAcceleratedNoLessExactOnSparseScansWithLittleOverlap) {
  TrialSettings settings;
  settings.only = "(road16|stairs), (1 in 4|voxels), (all|fifth), (near|poor)";
  settings.seeds = 1;
  const std::map<std::string, Cell> cells = runTrial(trialSensors(""), settings);
  ASSERT_EQ(cells.size(), 64U);
  std::map<std::string, Cell> of_base;
  for (const auto& [name, cell] : cells) {
    of_base[name.substr(name.rfind(", "))] += cell;
  }
  for (const auto& [base, all] : of_base) {
    EXPECT_FALSE(all.isLessExact()) << base;
    EXPECT_GE(std::count_if(all.ours.begin(), all.ours.end(), std::mem_fn(&Outcome::ran_our_loops)),
              8)
        << base;
  }
}

TEST(Trial, FindsNoRightGuessTradedForWhereTheRingsOfABareRoadCoincide) {
  for (const std::uint32_t seed : {200, 204}) {
    const auto cells = runTrial(trialSensors(""), {"road16, 1 in 4, all, right, point", seed, 1});
    ASSERT_EQ(cells.size(), 1U);
    const std::vector<Outcome>& runs = cells.begin()->second.ours;
    EXPECT_TRUE(std::none_of(runs.begin(), runs.end(), std::mem_fn(&Outcome::is_lost))) << seed;
  }
}

TEST(Trial, FindsNoStepTradedInScenesThatRepeatAndNoDriftInAPipe) {
  const auto cells =
      runTrial(trialSensors(""), {"(flight|arcade|pipe|block), 1 in 3, half, near", 1, 2});
  ASSERT_EQ(cells.size(), 16U);
  for (const auto& [name, cell] : cells) {
    EXPECT_FALSE(cell.isLessExact()) << name;
    EXPECT_TRUE(cell.ours.at(0).ran_our_loops) << name;
  }
}

TEST(Trial, CountsALossOrAnErrorBeyondTheBasesOwnSpreadAgainstUs) {
  const auto is_less_exact = [](double metres, bool is_lost) {
    const Pose pose = Pose::Identity();
    return Cell{{{pose, 0.010, false, 1, false}}, {{pose, metres, is_lost, 1, true}}, 0.001}
        .isLessExact();
  };
  EXPECT_FALSE(is_less_exact(0.0109, false));
  EXPECT_TRUE(is_less_exact(0.0111, false));
  EXPECT_TRUE(is_less_exact(1, true));
}

}  // namespace
}  // namespace pcl_rms::tools
