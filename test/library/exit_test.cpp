#include <malloc.h>
#include <pcl_rms/instruction_set.h>
#include <pcl_rms/sampler_factory.h>

#include <cstdlib>
#include <thread>

#include "support/clouds.h"

namespace pcl_rms::test {
namespace {

std::size_t useEverything() {
  std::size_t total =
      std::string(instructionSet()).size() + pcl::RMSFilter<Point>().getFlows().size();
  for (const SamplerInfo& info : listSamplers<Point>()) {
    const auto sampler = asSampler(makeSampler<Point>(info.name));
    total +=
        sampleOf(*sampler, cloudOf(yard(1, 2000))).size() + sampler->getSampleNormals()->size();
  }
  return total;
}

// A handler that is registered before the library's first use runs after every static that the
// library makes has been destroyed, as the destructor of a user's global does.
[[noreturn]] void filterWhileExiting() {
  static std::size_t before = 0;
  mallopt(M_PERTURB, 0x5A);
  std::atexit([] {
    std::size_t in_thread = 0;
    std::thread([&] { in_thread = useEverything(); }).join();
    std::_Exit(before > 1000 && in_thread == before && useEverything() == before ? 42 : 1);
  });
  before = useEverything();
  std::exit(0);
}

TEST(Exit, NoStaticOfOursDiesBeforeAUsers) {
  testing::FLAGS_gtest_death_test_style = "threadsafe";  // A new process, with nothing used yet.
  EXPECT_EXIT(filterWhileExiting(), testing::ExitedWithCode(42), "");
}

}  // namespace
}  // namespace pcl_rms::test
