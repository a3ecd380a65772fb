#include <pcl_rms/detail/registration/icp.h>

#include <Eigen/LU>
#include <Eigen/SVD>
#include <algorithm>
#include <optional>

#include "kernels/parallel.h"
#include "registration/expansion.h"
#include "registration/tracking.h"

namespace pcl_rms::detail {
namespace {

constexpr std::size_t kPointsInChunk = 2048;

Eigen::Vector3f vectorAt(const CloudView& cloud, std::size_t index, std::size_t offset = 0) {
  Eigen::Vector3f vector;
  std::memcpy(vector.data(), cloud.data + index * cloud.point_step + offset, sizeof vector);
  return vector;
}

using Lanes4 = float __attribute__((vector_size(16)));

/// In a large target, the matched points lie far apart in memory.
void prefetchAhead(const Matches& matches, const Match* match) {
  const Match* ahead =
      match + std::min<std::ptrdiff_t>(24, matches.first + matches.count - 1 - match);
  __builtin_prefetch(matches.target.data + ahead->target * matches.target.point_step);
}

/// Calls add(first match, count, sum) on each chunk of them.
template <typename Sum, typename Add>
Sum sumOver(const Matches& matches, int threads, const Add& add) {
  std::vector<Sum> sums((matches.count + kPointsInChunk - 1) / kPointsInChunk);
  inChunks(threads, matches.count, kPointsInChunk, [&](auto chunk, auto begin, auto end) {
    Sum sum = Sum::Zero();
    add(matches.first + begin, end - begin, sum);
    sums[chunk] = sum;
  });
  Sum total = Sum::Zero();
  for (const Sum& sum : sums) {
    total += sum;
  }
  return total;
}

}  // namespace

struct Matcher::State {
  TreePtr order, target;
  int threads;
  double reach;
  std::optional<Tracker> tracker;
};

Matcher::Matcher(TreePtr order, int threads)
    : state_(new State{std::move(order), nullptr, threads, 0, {}}) {}
Matcher::~Matcher() = default;

std::size_t Matcher::match(const CloudView& cloud, const TreePtr& target, double reach,
                           Match* matches) {
  State& state = *state_;
  // From a guess, PCL's ICP moves the points that are not finite to the origin, and matches them.
  if (!state.order || cloudSizeOf(*state.order) != cloud.size ||
      (!state.tracker && sizeOf(*state.order) != cloud.size)) {
    state.order = treeOf(cloud, state.threads);
    state.tracker.reset();
  }
  if (!state.order) {
    return 0;
  }
  if (!state.tracker || state.target != target || state.reach != reach) {
    state.tracker.emplace(*state.order, *target, reach, true);
    state.target = target;
    state.reach = reach;
  }
  if (sizeOf(*state.order) < cloud.size) {
    std::fill_n(matches, cloud.size, Match{0, -1, 0});
  }
  const Buffer<Bucket>& buckets = state.order->buckets();
  const Tracking& tracking = state.tracker->tracking;
  inChunks(state.threads, buckets.size(), kBucketsInChunk, [&](auto, auto begin, auto end) {
    activeKernels().follow_buckets(tracking, cloud, buckets.data(), {begin, end},
                                   state.tracker->tracks.data());
    for (std::size_t i = begin; i < end; ++i) {
      const Tracks& tracks = state.tracker->tracks[i];
      for (std::size_t lane = 0; lane < kMaxLanes; ++lane) {
        const int index = buckets[i].index[lane];
        const float square = tracks.squared_distance[lane];
        matches[index] = {index, square < tracking.squared_reach ? tracks.nearest.index[lane] : -1,
                          square};
      }
    }
  });
  std::size_t count = 0;
  for (std::size_t i = 0; i < cloud.size; ++i) {
    const Match match = matches[i];
    matches[count] = match;
    count += static_cast<std::size_t>(match.target >= 0);
  }
  return count;
}

Pose16 fitToPoints(const Matches& matches, int threads) {
  constexpr std::size_t kSummedInFloats = 32;
  const Eigen::Vector3f first = vectorAt(matches.source, matches.first->source);
  const auto offset = [first = Lanes4{first.x(), first.y(), first.z(), -1}](const CloudView& cloud,
                                                                            int index) {
    using Words = std::uint32_t __attribute__((vector_size(16)));
    Words words;
    std::memcpy(&words, cloud.data + index * cloud.point_step, sizeof words);
    return Lanes4(words & Words{~0U, ~0U, ~0U, 0}) - first;
  };
  const auto sums = sumOver<Eigen::Matrix4d>(
      matches, threads, [=](const Match* match, std::size_t count, Eigen::Matrix4d& sum) {
        for (std::size_t done = 0; done < count; done += kSummedInFloats) {
          std::array<Lanes4, 4> columns{};
          for (std::size_t i = done; i < std::min(count, done + kSummedInFloats); ++i) {
            prefetchAhead(matches, match + i);
            const Lanes4 p = offset(matches.source, match[i].source);
            const Lanes4 q = offset(matches.target, match[i].target);
            columns = {columns[0] + q * p[0], columns[1] + q * p[1], columns[2] + q * p[2],
                       columns[3] + q};
          }
          sum += Eigen::Matrix4f(bitCast<std::array<float, 16>>(columns).data()).cast<double>();
        }
      });
  const Eigen::Vector3d origin = first.cast<double>();
  const Eigen::Vector3d from = sums.row(3).head<3>() / sums(3, 3);
  const Eigen::Vector3d to = sums.col(3).head<3>() / sums(3, 3);
  const Eigen::JacobiSVD<Eigen::Matrix3d> svd(
      sums.topLeftCorner<3, 3>() / sums(3, 3) - to * from.transpose(),
      Eigen::ComputeFullU | Eigen::ComputeFullV);
  const double mirror = svd.matrixU().determinant() * svd.matrixV().determinant();
  Eigen::Affine3d motion(svd.matrixU() * Eigen::Vector3d(1, 1, mirror).asDiagonal() *
                         svd.matrixV().transpose());
  motion.translation() = origin + to - motion.linear() * (origin + from);
  return arrayOf(motion.matrix());
}

Pose16 fitToPlanes(const Matches& matches, std::size_t normal_offset, int threads) {
  using Sums = Eigen::Matrix<double, 6, 7>;
  const auto add = [=](const Match& match, Sums& sum) {
    const Eigen::Vector3d p = vectorAt(matches.source, match.source).cast<double>();
    const Eigen::Vector3d q = vectorAt(matches.target, match.target).cast<double>();
    const Eigen::Vector3d n = vectorAt(matches.target, match.target, normal_offset).cast<double>();
    const double gap = n.dot(q - p);
    if (std::isfinite(gap)) {
      const Eigen::Vector3d torque = p.cross(n);
      const Vector6d row = (Vector6d() << n, torque).finished();
      for (int column = 0; column < 6; ++column) {
        sum.col(column) += row[column] * row;
      }
      sum.col(6) += gap * row;
    }
  };
  const auto sums = sumOver<Sums>(matches, threads, [=](const Match* match, auto count, Sums& sum) {
    std::for_each_n(match, count, [&](const Match& one) {
      prefetchAhead(matches, &one);
      add(one, sum);
    });
  });
  const Vector6d step = sums.leftCols<6>().inverse() * sums.col(6);
  const auto turn = [&](int axis) {
    return Eigen::AngleAxisd(step[3 + axis], Eigen::Vector3d::Unit(axis));
  };
  return arrayOf((Eigen::Translation3d(step.head<3>()) * turn(2) * turn(1) * turn(0)).matrix());
}

void movePoints(const CloudView& cloud, std::size_t normal_offset, const Pose16& pose, void* moved,
                int threads) {
  inChunks(threads, cloud.size, 4 * kPointsInChunk, [&](auto, auto begin, auto end) {
    const Eigen::Matrix4f matrix = matrixOf(pose).cast<float>();
    std::array<Lanes4, 4> m;
    std::memcpy(m.data(), matrix.data(), sizeof m);
    const auto move = [m, from = cloud.data, to = static_cast<std::uint8_t*>(moved)](std::size_t at,
                                                                                     Lanes4 shift) {
      const auto* p = reinterpret_cast<const float*>(from + at);
      const Lanes4 q = m[0] * p[0] + m[1] * p[1] + m[2] * p[2] + shift;
      const bool is_finite = q[3] == q[3];  // NOLINT(misc-redundant-expression): 0 times each
      if (is_finite) {
        auto* const result = reinterpret_cast<float*>(to + at);
        result[0] = q[0];
        result[1] = q[1];
        result[2] = q[2];
      }
      return is_finite;
    };
    const std::size_t step = cloud.point_step;
    const std::size_t normal = normal_offset;
    for (std::size_t at = begin * step; at < end * step; at += step) {
      if (move(at, m[3]) && normal != 0) {
        move(at + normal, Lanes4{});
      }
    }
  });
}

}  // namespace pcl_rms::detail
