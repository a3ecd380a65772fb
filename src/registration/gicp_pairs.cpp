#include "registration/gicp_pairs.h"

#include <numeric>

#include "kernels/parallel.h"

namespace pcl_rms::detail {

GicpPairs::GicpPairs(const PointTree& source, const Eigen::Matrix4f& guess, int threads)
    : source_(source), threads_(threads), pairs_(source.buckets().size()) {
  inChunks(threads, pairs_.size(), kBucketsInChunk, [&](auto, auto begin, auto end) {
    const PoseRows rows = rowsOf(guess);
    for (std::size_t number = begin; number < end; ++number) {
      const Bucket& p = source.buckets()[number];
      Pairs& pairs = pairs_[number] = {};
      for (std::size_t axis = 0; axis < 3; ++axis) {
        const std::array<float, 4>& m = rows[axis];
        for (std::size_t i = 0; i < kMaxLanes; ++i) {
          pairs.source[axis][i] = m[0] * p.x[i] + (m[1] * p.y[i] + (m[2] * p.z[i] + m[3]));
        }
      }
    }
  });
}

double GicpPairs::costAt(const Eigen::Matrix4f& motion) const {
  constexpr std::size_t kGrain = 8 * kBucketsInChunk;  // A pair takes only a few cycles.
  const PoseRows rows = rowsOf(motion);
  std::vector<double> sums((pairs_.size() + kGrain - 1) / kGrain);
  inChunks(threads_, pairs_.size(), kGrain, [&](auto chunk, auto begin, auto end) {
    sums[chunk] = activeKernels().sum_mahalanobis(pairs_.data() + begin, pairs_.data() + end, rows);
  });
  return std::accumulate(sums.begin(), sums.end(), 0.0) / 2;
}

void GicpPairs::writeWeights(double* weights) const {
  inChunks(threads_, sizeOf(source_), kBucketsInChunk * kMaxLanes, [&](auto, auto begin, auto end) {
    for (std::size_t place = begin; place < end; ++place) {
      const auto& w = pairs_[place / kMaxLanes].weight;
      const std::size_t i = place % kMaxLanes;
      if (w[0][i] != 0) {
        Eigen::Matrix3d::Map(weights + 9 * static_cast<std::size_t>(source_[place].index))
            << w[0][i],
            w[1][i], w[2][i], w[1][i], w[3][i], w[4][i], w[2][i], w[4][i], w[5][i];
      }
    }
  });
}

}  // namespace pcl_rms::detail
