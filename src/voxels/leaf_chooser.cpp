#include "voxels/leaf_chooser.h"

#include <algorithm>
#include <cmath>

#include "kernels/kernels.h"
#include "voxels/plain_cell_set.h"

namespace pcl_rms::detail {
namespace {

constexpr std::size_t kMostProbes = 2048;
constexpr std::size_t kVoters = 31;  ///< Probes enough for a median.
constexpr int kHashBits = 15;

using Exact = std::array<double, 3>;

/// Neither missing, nor a no-return at the origin, nor out of range.
bool isProbe(const Exact& p, const Exact& sensor, const CommonSettings& settings) {
  const Exact ray{p[0] - sensor[0], p[1] - sensor[1], p[2] - sensor[2]};
  const double squared = ray[0] * ray[0] + ray[1] * ray[1] + ray[2] * ray[2];
  return squared < 1e60 && p != Exact{} &&
         squared >= double{settings.min_range} * settings.min_range &&
         squared <= double{settings.max_range} * settings.max_range;
}

/// With replacement: a stride would tie the estimate to the order of the points.
std::size_t drawnPosition(std::uint64_t draw, std::size_t size) {
  const std::uint64_t spread = (draw + 1) * kGoldenRatio;
  return static_cast<std::size_t>(((spread ^ spread >> 31) * kGoldenRatio >> 32) * size >> 32);
}

template <typename T>
T medianOf(std::array<T, kVoters> values, std::size_t count) {
  std::nth_element(values.begin(), values.begin() + count / 2, values.begin() + count);
  return values[count / 2];
}

}  // namespace

double LeafChooser::drawProbes(const PointReader& reader, const CommonSettings& settings) {
  const std::size_t size = reader.size();
  // Calls use(point) for up to `most` probes, and returns how many points it tried.
  const auto draw = [&](std::size_t most, const auto& use) {
    std::size_t tried = 0;
    for (std::size_t found = 0; found < most && tried < size;) {
      std::array<std::size_t, 128> positions;  // Asked for together, their memory comes sooner.
      const std::size_t batch = std::min({positions.size(), most - found, size - tried});
      for (std::size_t i = 0; i < batch; ++i, ++tried) {
        positions[i] = has_all_points_ ? tried : drawnPosition(tried, size);
        reader.prefetch(positions[i]);
      }
      for (std::size_t i = 0; i < batch; ++i) {
        if (const Exact p = reader.exactly(positions[i]); isProbe(p, reader.sensor(), settings)) {
          use(p, found++);
        }
      }
    }
    return tried;
  };
  const std::size_t enough = std::clamp(size / 16, kMostProbes / 4, kMostProbes);
  for (has_all_points_ = size <= enough;; has_all_points_ = true) {
    std::array<std::array<double, kVoters>, 3> votes{};
    std::size_t count = 0;
    draw(kVoters, [&](const Exact& p, std::size_t i) {
      votes[0][i] = p[0];
      votes[1][i] = p[1];
      votes[2][i] = p[2];
      count = i + 1;
    });
    const Exact middle{medianOf(votes[0], count), medianOf(votes[1], count),
                       medianOf(votes[2], count)};
    probes_.resize(kMostProbes);
    const std::size_t tried =
        draw(has_all_points_ ? kMostProbes : enough, [&](const Exact& p, std::size_t i) {
          const auto offset = [&](std::size_t axis) {
            return static_cast<float>(p[axis] - middle[axis]);
          };
          probes_[i] = {offset(0), offset(1), offset(2), 0};
          count = i + 1;
        });
    if (has_all_points_ || count == enough) {
      probe_count_ = count;
      probes_.resize(count);
      probes_.resize(paddedCount(count), Point{});
      return static_cast<double>(count * size) /
             static_cast<double>(std::max<std::size_t>(tried, 1));
    }
  }
}

float LeafChooser::spread() const {
  const auto distance = [&](std::size_t i) {
    return std::abs(probes_[i].x) + std::abs(probes_[i].y) + std::abs(probes_[i].z);
  };
  const std::size_t size = probe_count_;
  const std::size_t count = std::min(kVoters, size);
  std::array<float, kVoters> distances{};
  for (std::size_t i = 0; i < count; ++i) {
    distances[i] = distance(i * size / count);
  }
  const float median = medianOf(distances, count);
  float largest = 0;
  for (std::size_t i = 0; median == 0 && i < size; ++i) {
    largest = std::max(largest, distance(i));
  }
  return std::max(median, largest);
}

// Chao's estimator (1984): the cells that no probe hit follow from those hit once and twice. A
// crowd of points in a few cells, as on a hand before the sensor, has no part in it.
double LeafChooser::estimateFromHashes() {
  hits_.resize(std::size_t{1} << kHashBits);
  std::fill(hits_.begin(), hits_.end(), 0);
  std::uint8_t* hits = hits_.data();
  std::uint64_t reached = 0;  // In 16 bits each: the cells that got a first, second and third hit.
  for (std::size_t i = 0; i < probe_count_; ++i) {
    const std::uint32_t hash =
        (hashes_[i] ^ hashes_[i] >> 15) * kHashFactors[0] >> (32 - kHashBits);
    const unsigned before = hits[hash];
    hits[hash] = static_cast<std::uint8_t>(before + static_cast<unsigned>(before < 3));
    reached += std::uint64_t{1} << 16 * before;
  }
  const auto at_least = [&](int times) {
    return static_cast<double>(reached >> 16 * (times - 1) & 0xFFFF);
  };
  const double once = at_least(1) - at_least(2);
  const double by_chance = once * once / (2 << kHashBits);  // Two cells with one hash.
  const double twice = std::max(at_least(2) - at_least(3) - by_chance, 0.0);
  return at_least(1) + by_chance + (has_all_points_ ? 0 : once * once / (2 * twice + 2));
}

double LeafChooser::voxelsAt(double side) {
  activeKernels().hash_cells(probes_.data(), probe_count_, {}, static_cast<float>(1 / side),
                             hashes_.data());
  return estimateFromHashes();
}

double LeafChooser::distinctPoints() {
  const auto bits = [](float value) {
    return bitCast<std::uint32_t>(value) * 0x10001U ^ bitCast<std::uint32_t>(value) >> 16;
  };
  for (std::size_t i = 0; i < probe_count_; ++i) {
    hashes_[i] = bits(probes_[i].x) * kHashFactors[0] + bits(probes_[i].y) * kHashFactors[1] +
                 bits(probes_[i].z) * kHashFactors[2];
  }
  return estimateFromHashes();
}

// On surfaces the count falls with the square of the side.
double LeafChooser::sideFor(double voxels, double start) {
  constexpr int kMostSteps = 24;
  double side = start;
  for (int step = 0, last_direction = 0; step < kMostSteps; ++step) {
    side = std::clamp(side, kSmallestLength, kLargestLength);
    const double factor = std::sqrt(voxelsAt(side) / voxels);
    const int direction = factor > 1 ? 1 : -1;
    if (direction == -last_direction) {
      return side * std::sqrt(factor);
    }
    side *= factor;
    if (std::abs(factor - 1) < 0.05) {
      break;
    }
    last_direction = direction;
  }
  return side;
}

float LeafChooser::choose(const PointReader& reader, const CommonSettings& settings, int wanted) {
  constexpr double kVoxels = 5000;
  constexpr double kFewestVoxels = 500;
  const auto bounded = [&](double side) {
    return static_cast<float>(
        std::clamp<double>(side, settings.least_leaf, settings.greatest_leaf));
  };
  const double candidates = drawProbes(reader, settings);
  const float size = spread();
  if (size == 0) {
    return bounded(CommonSettings().leaf[0]);
  }
  hashes_.resize(probes_.size());
  const double distinct = distinctPoints();  // Only a rough figure, where it is large.
  const double points = std::min(candidates, distinct > kMostProbes ? 2 * distinct : distinct);
  if (points < kVoters) {  // Too few for planes, so each may keep a voxel to itself.
    return bounded(size / 30);
  }
  // Two points a voxel keep the leaf above their spacing, unless too few would remain.
  const double voxels = std::max(std::min(kVoxels, points / 2),
                                 std::min(0.9 * points, std::max(kFewestVoxels, 1.3 * wanted)));
  double side = sideFor(voxels, 3.5 * size / std::sqrt(voxels));

  // A quarter of the side gives 16 times the voxels on a surface, and 64 times within its noise.
  constexpr double kThick = 26;
  constexpr int kMostGrowths = 12;
  double count = voxels;
  for (int growth = 0;
       growth < kMostGrowths && count > kFewestVoxels && count > kThick * voxelsAt(4 * side);
       ++growth) {
    side *= 1.2;
    count = voxelsAt(side);
  }
  return bounded(side);
}

}  // namespace pcl_rms::detail
