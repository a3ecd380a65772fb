#include <pcl_rms/detail/baselines.h>

#include <algorithm>
#include <array>
#include <random>

#include "samplers/run.h"

namespace pcl_rms::detail {
namespace {

/// The numbers of glibc's rand(), from which pcl::RandomSample draws, without their global state.
class LaggedSums {
 public:
  explicit LaggedSums(std::uint32_t seed) {
    constexpr std::int64_t kPrime = 0x7FFFFFFF;
    constexpr int kDiscarded = 310;
    last_[0] = std::max(seed, 1U);
    for (std::size_t i = 1; i < last_.size(); ++i) {
      last_[i] =
          (std::int64_t{16'807} * static_cast<std::int32_t>(last_[i - 1]) % kPrime + kPrime) %
          kPrime;
    }
    for (int i = 0; i < kDiscarded; ++i) {
      share();
    }
  }

  /// From 0 to 1.
  float share() {
    const std::uint32_t lagged = last_[place_];
    const std::uint32_t sum = last_[(place_ + 3) % last_.size()] += lagged;
    place_ = (place_ + 1) % last_.size();
    return static_cast<float>((sum >> 1) / double{0x7FFFFFFF});
  }

 private:
  std::array<std::uint32_t, 31> last_{};
  std::size_t place_ = 0;
};

/// Selection sampling (Knuth's Algorithm S). takes(wanted, left) is true with a chance of their
/// ratio.
template <typename Takes>
void select(std::size_t wanted, std::size_t available, Takes takes, Positions& picks) {
  picks.clear();
  for (std::size_t i = 0; picks.size() < wanted; ++i) {
    if (takes(wanted - picks.size(), available - i)) {
      picks.push_back(static_cast<int>(i));
    }
  }
}

}  // namespace

void sampleRandom(const Job& job, int count, std::uint32_t seed, bool is_as_in_pcl) {
  auto& picks = ownSteps<Positions>(job);
  const std::size_t available =
      voxelize(job, count, keptBy(job.settings, is_as_in_pcl)).points.size();
  const std::size_t limited = limitedCount(count, available, job.settings);
  if (is_as_in_pcl) {
    const auto takes = [engine = LaggedSums(seed)](std::size_t wanted, std::size_t left) mutable {
      return static_cast<float>(left) * engine.share() <= static_cast<float>(wanted);
    };
    select(limited, available, takes, picks);
  } else {
    // The standard fixes an engine's raw output, but not what a distribution makes of it.
    const auto takes = [engine = std::mt19937(seed)](std::size_t wanted, std::size_t left) mutable {
      return std::uint64_t{engine()} * left >> 32 < wanted;
    };
    select(limited, available, takes, picks);
  }
  keepAsSample(job, picks);
}

}  // namespace pcl_rms::detail
