#pragma once

#include "kernels/kernels.h"
#include "support/clouds.h"

namespace pcl_rms::test {

class EachInstructionSet : public testing::TestWithParam<const detail::Kernels*> {
 protected:
  EachInstructionSet() { detail::useKernels(*GetParam()); }
  ~EachInstructionSet() override { detail::useKernels(usual_); }

 private:
  const detail::Kernels& usual_ = detail::activeKernels();
};

#define PCL_RMS_WITH_EACH_INSTRUCTION_SET(Suite)              \
  using Suite = EachInstructionSet;                           \
  INSTANTIATE_TEST_SUITE_P(                                   \
      , Suite, testing::ValuesIn(detail::availableKernels()), \
      [](const auto& set) { return std::to_string(set.param->lanes) + "Lanes"; })

}  // namespace pcl_rms::test
