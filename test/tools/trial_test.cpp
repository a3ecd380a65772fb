#include "trials/trial.h"

#include <gtest/gtest.h>

namespace pcl_rms::tools {
namespace {

TEST(Trial, FindsAcceleratedNoLessExactOnSparseScansWithLittleOverlap) {
  TrialSettings settings;
  settings.only = "(road16|stairs), (1 in 4|voxels), (all|fifth), (right|poor)";
  settings.seeds = 1;
  const std::map<std::string, Cell> cells = runTrial(trialSensors(""), settings);
  ASSERT_EQ(cells.size(), 64U);
  Cell all;
  for (const auto& [name, cell] : cells) {
    EXPECT_FALSE(cell.isLessExact()) << name;
    all += cell;
  }
  EXPECT_GT(all.compared, 16);
}

TEST(Trial, FindsNoRightGuessTradedForWhereTheRingsOfABareRoadCoincide) {
  for (const std::uint32_t seed : {200, 204}) {
    const auto cells = runTrial(trialSensors(""), {"road16, 1 in 4, all, right, point", seed, 1});
    ASSERT_EQ(cells.size(), 1U);
    EXPECT_EQ(cells.begin()->second.ours.lost, 0) << seed;
  }
}

TEST(Trial, CountsALossOrAnErrorBeyondTheNoiseAgainstUs) {
  const auto is_less_exact = [](const Outcome& ours) {
    Cell cell;
    cell.noise = 0.02;
    cell.add({0.01, false, 1}, ours);
    return cell.isLessExact();
  };
  EXPECT_FALSE(is_less_exact({0.019, false, 1}));
  EXPECT_TRUE(is_less_exact({0.021, false, 1}));
  EXPECT_TRUE(is_less_exact({1, true, 1}));
}

}  // namespace
}  // namespace pcl_rms::tools
