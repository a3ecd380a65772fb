#include <pcl_rms/detail/registration/icp.h>

#include <Eigen/LU>
#include <Eigen/SVD>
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

/// Calls add(match, sum) on each, in chunks.
template <typename Sum, typename Add>
Sum sumOver(const Matches& matches, int threads, const Add& add) {
  std::vector<Sum> sums((matches.count + kPointsInChunk - 1) / kPointsInChunk);
  inChunks(threads, matches.count, kPointsInChunk, [&](auto chunk, auto begin, auto end) {
    Sum sum = Sum::Zero();
    for (std::size_t i = begin; i < end; ++i) {
      add(matches.first[i], sum);
    }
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
    for (std::size_t i = begin; i < end; ++i) {
      Tracks& tracks = state.tracker->tracks[i];
      activeKernels().follow_bucket(tracking, cloud, buckets[i], tracks);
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
  const auto position = [](const CloudView& cloud, int index) {
    const Point p = pointAt(cloud, index);
    return Eigen::Vector4d(p.x, p.y, p.z, 1);
  };
  const Eigen::Vector4d origin =
      position(matches.source, matches.first->source) - Eigen::Vector4d::UnitW();
  const auto sums =
      sumOver<Eigen::Matrix4d>(matches, threads, [=](const Match& match, Eigen::Matrix4d& sum) {
        sum.noalias() += (position(matches.target, match.target) - origin) *
                         (position(matches.source, match.source) - origin).transpose();
      });
  const Eigen::Vector3d from = sums.row(3).head<3>() / sums(3, 3);
  const Eigen::Vector3d to = sums.col(3).head<3>() / sums(3, 3);
  const Eigen::JacobiSVD<Eigen::Matrix3d> svd(
      sums.topLeftCorner<3, 3>() / sums(3, 3) - to * from.transpose(),
      Eigen::ComputeFullU | Eigen::ComputeFullV);
  const double mirror = svd.matrixU().determinant() * svd.matrixV().determinant();
  Eigen::Affine3d motion(svd.matrixU() * Eigen::Vector3d(1, 1, mirror).asDiagonal() *
                         svd.matrixV().transpose());
  motion.translation() = origin.head<3>() + to - motion.linear() * (origin.head<3>() + from);
  return arrayOf(motion.matrix());
}

Pose16 fitToPlanes(const Matches& matches, std::size_t normal_offset, int threads) {
  using Sums = Eigen::Matrix<double, 6, 7>;
  const auto sums = sumOver<Sums>(matches, threads, [=](const Match& match, Sums& sum) {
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
    const Eigen::Matrix4f m = matrixOf(pose).cast<float>();
    const CloudView from = cloud;
    const auto move = [&, to = static_cast<std::uint8_t*>(moved)](std::size_t i, std::size_t offset,
                                                                  const Eigen::Vector4f& shift) {
      const Eigen::Vector3f p = vectorAt(from, i, offset);
      const Eigen::Vector4f q = m.col(0) * p.x() + m.col(1) * p.y() + m.col(2) * p.z() + shift;
      const bool is_finite = isFinite(p.x(), p.y(), p.z());
      if (is_finite) {
        std::memcpy(to + i * from.point_step + offset, q.data(), sizeof p);
      }
      return is_finite;
    };
    for (std::size_t i = begin; i < end; ++i) {
      if (move(i, 0, m.col(3)) && normal_offset != 0) {
        move(i, normal_offset, Eigen::Vector4f::Zero());
      }
    }
  });
}

}  // namespace pcl_rms::detail
