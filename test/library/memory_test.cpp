#include <pcl_rms/sampler_factory.h>

#include "programs/benchmark/heap.h"
#include "support/clouds.h"

namespace pcl_rms::test {
namespace {

TEST(Memory, IsSeenWhenACloudIsCopied) {
  const auto cloud = cloudOf(yard());
  Cloud copy;
  EXPECT_GE(tools::watchHeap([&] { copy = *cloud; }).peak_bytes, sizeof(Point) * cloud->size());
}

TEST(Memory, ARunningFilterAllocatesNothing) {
  const std::array clouds{cloudOf(yard(1, 60'000, 20)),
                          cloudOf(yard(2, 900) + Shape{{3e38F, 0, 1e7F}}),
                          cloudOf(yard(3, 50'000, 25))};
  const std::vector<std::pair<std::string, Parameters>> samplers{
      {"rms", {}},
      {"rms", {{"sensor", "32,1024,40"}, {"output-leaf", "1"}, {"threads", "2"}}},
      {"voxel", {{"max-points", "500"}}},
      {"random", {}},
      {"balanced", {}},
      {"balanced", {{"leaf", "auto"}}}};
  for (const auto& [name, parameters] : samplers) {
    const auto filter = makeSampler<Point>(name, parameters, true);
    Cloud output;
    const auto run_all = [&] {
      for (const auto& cloud : clouds) {
        filter->setInputCloud(cloud);
        filter->filter(output);
      }
    };
    EXPECT_GT(tools::watchHeap(run_all).allocations, 0U) << name;
    EXPECT_EQ(tools::watchHeap(run_all).allocations, 0U) << name;
  }
}

TEST(Memory, FollowsThePointsAndNotTheExtent) {
  const Shape shape = yard(1, 100'000, 20);
  for (const float far : {0.0F, 1e7F, 3e38F}) {
    const auto cloud = cloudOf(shape + Shape{{far, -far, far}});
    const auto use = tools::watchHeap([&] { sampleOf(pcl::RMSFilter<Point>(), cloud); });
    EXPECT_LT(use.peak_bytes, sizeof(Point) * cloud->size());
  }
}

}  // namespace
}  // namespace pcl_rms::test
