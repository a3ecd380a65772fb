#include <gtest/gtest.h>

#include "support/fingerprints.h"

namespace pcl_rms::test {
namespace {

class EveryInstructionSet : public testing::TestWithParam<std::size_t> {
  void TearDown() override { detail::useKernels(*detail::availableKernels().front()); }
};

TEST_P(EveryInstructionSet, GivesTheSameIndicesOnOneTwoAndFiveThreads) {
  const Shape shape = awkwardShapes()[GetParam()];
  detail::useKernels(*detail::availableKernels().back());
  const Fingerprints narrowest = fingerprints(shape, 1);
  ASSERT_FALSE(narrowest[0].empty());
  for (const detail::Kernels* kernels : detail::availableKernels()) {
    detail::useKernels(*kernels);
    for (const int threads : {1, 2, 5}) {
      EXPECT_TRUE(fingerprints(shape, threads) == narrowest) << kernels->name << ", " << threads;
    }
  }
}

INSTANTIATE_TEST_SUITE_P(Shapes, EveryInstructionSet,
                         testing::Range<std::size_t>(0, awkwardShapes().size()));

}  // namespace
}  // namespace pcl_rms::test
