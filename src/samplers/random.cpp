#include <pcl_rms/detail/baselines.h>

#include <random>

#include "samplers/run.h"

namespace pcl_rms::detail {

// Selection sampling (Knuth's Algorithm S) on the engine's raw output: the standard fixes that,
// but not what std::sample or a distribution makes of it.
void sampleRandom(const Job& job, int count, std::uint32_t seed) {
  auto& picks = ownSteps<Positions>(job);
  picks.clear();
  const std::size_t available = voxelize(job, count).points.size();
  std::size_t wanted = limitedCount(count, available, job.settings);
  std::mt19937 engine(seed);
  for (std::size_t i = 0; wanted > 0; ++i) {
    if (std::uint64_t{engine()} * (available - i) >> 32 < wanted) {
      picks.push_back(static_cast<int>(i));
      --wanted;
    }
  }
  keepAsSample(job, picks);
}

}  // namespace pcl_rms::detail
