#include "registration/gicp_pairs.h"

#include <limits>
#include <numeric>

#include "kernels/parallel.h"

namespace pcl_rms::detail {
namespace {

/// A point with no match then adds zero to every sum, wherever a guess has moved it.
float madeFinite(float value) {
  constexpr float kMost = std::numeric_limits<float>::max();
  return std::max(-kMost, std::min(kMost, value));
}

/// Adds up sum(buckets), in an order that does not depend on the threads.
template <typename Value, typename Sum>
Value sumOver(std::size_t buckets, int threads, const Value& zero, const Sum& sum) {
  constexpr std::size_t kGrain = 2 * kBucketsInChunk;
  std::vector<Value> sums((buckets + kGrain - 1) / kGrain);
  inChunks(threads, buckets, kGrain, [&](auto chunk, auto begin, auto end) {
    sums[chunk] = sum(Run{begin, end});
  });
  return std::accumulate(sums.begin(), sums.end(), zero);
}

}  // namespace

GicpPairs::GicpPairs(const GicpClouds& clouds, const Eigen::Matrix4f& guess)
    : clouds_(clouds),
      guess_(guess.cast<double>()),
      tracker_(*clouds.source, *clouds.target, clouds.reach, clouds.matches_at_reach),
      pairs_(clouds.source->buckets().size()) {
  inChunks(clouds.threads, pairs_.size(), kBucketsInChunk, [&](auto, auto begin, auto end) {
    const PoseRows rows = rowsOf(guess);
    for (std::size_t number = begin; number < end; ++number) {
      const Bucket& p = clouds.source->buckets()[number];
      Pairs& pairs = pairs_[number] = {};
      for (std::size_t axis = 0; axis < 3; ++axis) {
        const std::array<float, 4>& m = rows[axis];
        for (std::size_t i = 0; i < kMaxLanes; ++i) {  // As pcl::transformPointCloud rounds.
          pairs.source[axis][i] =
              madeFinite(m[0] * p.x[i] + (m[1] * p.y[i] + (m[2] * p.z[i] + m[3])));
        }
      }
    }
  });
}

Matching GicpPairs::matchingUnder(const Eigen::Matrix4f& motion) const {
  Matching matching{clouds_.source->view(),
                    tracker_.tracking,
                    clouds_.target_points,
                    clouds_.source_covariances,
                    clouds_.target_covariances,
                    rowsOf(motion),
                    {}};
  Eigen::Matrix3d::Map(matching.turn[0].data()) =
      (motion.cast<double>() * guess_).topLeftCorner<3, 3>().transpose();
  return matching;
}

std::size_t GicpPairs::match(const Eigen::Matrix4f& motion) {
  const Matching matching = matchingUnder(motion);
  return sumOver(pairs_.size(), clouds_.threads, std::size_t{0}, [&](Run buckets) {
    return activeKernels().match_pairs(matching, buckets, tracker_.tracks.data(), pairs_.data());
  });
}

Expansion GicpPairs::matchAndExpand(const Eigen::Matrix4f& motion) {
  const Matching matching = matchingUnder(motion);
  return {*clouds_.source, motion.cast<double>() * guess_, clouds_.threads,
          [&](const MovedSource& source, Run buckets, PoseSums& sums) {
            activeKernels().match_pairs(matching, buckets, tracker_.tracks.data(), pairs_.data());
            activeKernels().add_gicp_terms(pairs_.data(), matching.motion, source, buckets, sums);
          }};
}

GicpPairs::Cost GicpPairs::costAt(const Eigen::Matrix4f& motion) const {
  using Sums = Eigen::Matrix<double, std::tuple_size_v<PairSums>, 1>;
  const PoseRows rows = rowsOf(motion);
  const Sums total = sumOver<Sums>(pairs_.size(), clouds_.threads, Sums::Zero(), [&](Run buckets) {
    PairSums sums;
    activeKernels().sum_pairs(pairs_.data(), buckets, rows, sums);
    return Sums(sums.data());
  });
  return {total[12], Eigen::Matrix<double, 3, 4>(total.data())};
}

void GicpPairs::writeWeights(double* weights) const {
  const PointTree& source = *clouds_.source;
  inChunks(clouds_.threads, sizeOf(source), kBucketsInChunk * kMaxLanes,
           [&](auto, auto begin, auto end) {
             for (std::size_t place = begin; place < end; ++place) {
               const auto& w = pairs_[place / kMaxLanes].weight;
               const std::size_t i = place % kMaxLanes;
               if (w[0][i] != 0) {
                 Eigen::Matrix3d::Map(weights + 9 * static_cast<std::size_t>(source[place].index))
                     << w[0][i],
                     w[1][i], w[2][i], w[1][i], w[3][i], w[4][i], w[2][i], w[4][i], w[5][i];
               }
             }
           });
}

}  // namespace pcl_rms::detail
