#include "voxels/leaf_chooser.h"

#include <pcl_rms/detail/quantile.h>

#include <algorithm>
#include <cmath>

#include "kernels/kernels.h"
#include "neighbours/radix_sort.h"

namespace pcl_rms::detail {
namespace {

constexpr std::size_t kMostDrawn = 2048;  ///< They tell a scene's size to about 3 %.
constexpr std::size_t kVoters = 127;      ///< Points enough for a quantile.
constexpr int kHashBits = 16;
constexpr int kMostSteps = 32;  ///< Of either search for a side.

/// A 64-beam scan of a street then has about 12,000 voxels, and a flat patch 6,000.
constexpr double kLeavesInSize = 26;
/// A long or scattered cloud is large and yet has little surface. So a lattice this many times as
/// coarse as the leaf's must still have kFewestCoarseCells.
constexpr double kCoarseSide = 6;
constexpr double kFewestCoarseCells = 128;
/// The search for that side closes in from above, and so ends at this share of those cells.
constexpr double kNearlyEnough = 0.95;
/// A sample of up to this many points finds room among the usual voxels.
constexpr double kRoomySample = 3000;
/// In cells of four times the side, 16 times as many pairs of points share one if they lie on a
/// surface, and 64 times as many within its noise.
constexpr double kWiderSide = 4;
constexpr double kThickRatio = 26;
/// With fewer pairs that ratio is chance, and the voxels would be over 25,000.
constexpr double kFewestPairs = 80;
/// The leaf grows past the noise in these steps, unless that would leave fewer voxels.
constexpr double kGrowth = 1.1;
constexpr double kFewestVoxels = 500;
/// The scene's extent holds this share of the points, so that stray ones do not set it.
constexpr double kExtentShare = 0.9;
/// Points within this share of the scene's extent, as on a hand before the sensor, count as one.
constexpr double kCrowdShare = 1 / 200.0;
/// No point counts as nearer to the middle than this share, lest a few decide the size.
constexpr double kNearestShare = 1 / 16.0;
/// A longer squared range would overflow a float.
constexpr double kLongestSquared = 1e36;

using Exact = std::array<double, 3>;

/// Neither missing, nor a no-return at the origin, nor out of range.
bool isUsable(const Exact& p, const Exact& sensor, const CommonSettings& settings) {
  const Exact ray{p[0] - sensor[0], p[1] - sensor[1], p[2] - sensor[2]};
  const double squared = ray[0] * ray[0] + ray[1] * ray[1] + ray[2] * ray[2];
  return squared < kLongestSquared && p != Exact{} &&
         squared >= double{settings.min_range} * settings.min_range &&
         squared <= double{settings.max_range} * settings.max_range;
}

/// A permutation of the numbers of `bits` bits. A stride would tie the draw to the points' order.
std::uint64_t shuffled(std::uint64_t number, int bits) {
  for (const std::uint32_t factor : kHashFactors) {
    number = (number * factor + 1) & ((std::uint64_t{1} << bits) - 1);
    number ^= number >> (bits / 2 + 1);
  }
  return number;
}

/// Of value(i) for some of the i below `count`, at even steps.
template <typename Value>
auto quantileOf(std::size_t count, double share, const Value& value) {
  std::array<decltype(value(0)), kVoters> votes{};
  const std::size_t voters = std::min(count, kVoters);
  for (std::size_t i = 0; i < voters; ++i) {
    votes[i] = value(i * count / voters);
  }
  return quantileIn(votes.data(), voters, share);
}

float distance(const Point& p, const Point& to) {
  return static_cast<float>(std::sqrt(squaredDistance(p, {to.x, to.y, to.z})));
}

}  // namespace

void LeafChooser::draw(const PointReader& reader, const CommonSettings& settings) {
  const int bits = bitsFor(reader.size());
  exact_.resize(kMostDrawn);
  count_ = 0;
  for (std::uint64_t next = 0; next >> bits == 0 && count_ < kMostDrawn;) {
    std::array<std::size_t, 128> positions;  // Asked for together, their memory comes sooner.
    std::size_t batch = 0;
    for (; next >> bits == 0 && batch < std::min(positions.size(), kMostDrawn - count_); ++next) {
      positions[batch] = shuffled(next, bits);
      batch += static_cast<std::size_t>(positions[batch] < reader.size());
    }
    for (std::size_t i = 0; i < batch; ++i) {
      reader.prefetch(positions[i]);
    }
    for (std::size_t i = 0; i < batch; ++i) {
      exact_[count_] = reader.exactly(positions[i]);
      count_ += static_cast<std::size_t>(isUsable(exact_[count_], reader.sensor(), settings));
    }
  }
  Exact middle{};
  for (std::size_t axis = 0; axis < 3; ++axis) {
    middle[axis] = quantileOf(count_, 0.5, [&](std::size_t i) { return exact_[i][axis]; });
  }
  drawn_.assign(paddedCount(count_), Point{});
  for (std::size_t i = 0; i < count_; ++i) {
    const auto offset = [&](std::size_t axis) {
      return static_cast<float>(exact_[i][axis] - middle[axis]);
    };
    drawn_[i] = {offset(0), offset(1), offset(2), 0};
  }
}

// This mean leans on the near points, and so changes little if a thinned scan loses whole beams.
float LeafChooser::sceneSize() {
  float extent =
      quantileOf(count_, kExtentShare, [&](std::size_t i) { return distance(drawn_[i], {}); });
  for (std::size_t i = 0; extent == 0 && i < count_; ++i) {
    extent = distance(drawn_[i], {});
  }
  if (extent == 0) {
    return 0;
  }
  hitsAt(kCrowdShare * extent);
  const auto mean = [&](float Point::*axis) {
    float sum = 0;
    for (const int i : firsts_) {
      sum += std::clamp(drawn_[i].*axis, -extent, extent);
    }
    return sum / static_cast<float>(firsts_.size());
  };
  const Point middle{mean(&Point::x), mean(&Point::y), mean(&Point::z), 0};
  double sum = 0;
  for (const int i : firsts_) {
    sum += 1 / std::sqrt(std::max<double>(distance(drawn_[i], middle), kNearestShare * extent));
  }
  const double root = static_cast<double>(firsts_.size()) / sum;
  return static_cast<float>(root * root);
}

LeafChooser::Hits LeafChooser::hitsAt(double side) {
  hashes_.resize(drawn_.size());
  activeKernels().hash_cells(
      drawn_.data(), count_, {},
      static_cast<float>(1 / std::clamp(side, kSmallestLength, kLargestLength)), hashes_.data());
  hits_.resize(std::size_t{1} << kHashBits);
  std::fill(hits_.begin(), hits_.end(), 0);
  firsts_.resize(count_ + 1);
  std::uint8_t* hits = hits_.data();
  int* firsts = firsts_.data();
  const std::uint32_t* hashes = hashes_.data();
  std::size_t cells = 0;
  std::size_t pairs = 0;
  for (std::size_t i = 0, end = count_; i < end; ++i) {
    const std::uint32_t hash = (hashes[i] ^ hashes[i] >> 15) * kHashFactors[0] >> (32 - kHashBits);
    const unsigned before = hits[hash];
    hits[hash] = static_cast<std::uint8_t>(before + static_cast<unsigned>(before < UINT8_MAX));
    firsts[cells] = static_cast<int>(i);
    cells += static_cast<std::size_t>(before == 0);
    pairs += before;
  }
  firsts_.resize(cells);
  const auto by_chance = static_cast<double>(count_ * count_ >> (kHashBits + 1));  // Of the hash.
  return {static_cast<double>(cells), static_cast<double>(pairs) - by_chance};
}

double LeafChooser::shrunkToShape(double side) {
  double shrunk = side;
  for (int step = 0; step < kMostSteps; ++step) {
    const double share = hitsAt(kCoarseSide * shrunk).cells / kFewestCoarseCells;
    if (share > kNearlyEnough) {
      return shrunk;
    }
    shrunk *= std::sqrt(share);  // On surfaces the count falls with the square of the side.
  }
  return side;  // It is the same few points again and again.
}

double LeafChooser::grownPastNoise(double side) {
  const double drawn_share = static_cast<double>(count_) / kMostDrawn;
  for (int step = 0; step < kMostSteps; ++step, side *= kGrowth) {
    const Hits fine = hitsAt(side);
    if (fine.cells < kFewestVoxels ||
        (fine.pairs >= kFewestPairs * drawn_share * drawn_share &&
         hitsAt(kWiderSide * side).pairs < kThickRatio * fine.pairs)) {
      break;
    }
  }
  return side;
}

float LeafChooser::choose(const PointReader& reader, const CommonSettings& settings, int wanted) {
  draw(reader, settings);
  const float size = sceneSize();
  double side = size > 0 ? std::min(size / kLeavesInSize, kLargestLength) : kLeaf.by_default;
  if (size > 0 && static_cast<double>(count_) >= 2 * kFewestCoarseCells) {
    side = grownPastNoise(shrunkToShape(side)) *
           std::sqrt(std::min(1.0, kRoomySample / std::max(wanted, 1)));
  }
  return static_cast<float>(std::clamp<double>(side, settings.least_leaf, settings.greatest_leaf));
}

}  // namespace pcl_rms::detail
