#include "registration/scan_pair.h"

#include <cmath>

namespace pcl_rms::tools {
namespace {

using Eigen::Vector3d;

/// Which cells about the sensor hold a point, in rows that can be summed a stretch at a time.
class Occupancy {
 public:
  static constexpr int kReach = 12;  ///< In cells, of half a size.
  static constexpr int kShifts = 2 * kReach + 1;
  using Hits = Eigen::Array<int, kShifts, kShifts>;

  Occupancy(const Points& points, double size) : size_(size) {
    for (const Vector3d& point : points) {
      if (const auto cell = cellOf(point)) {
        cells_[*cell] = 1;
      }
    }
  }

  /// Adds 1 for each shift along x and y that puts the point in an occupied cell.
  void addHits(const Vector3d& point, Hits& hits) const {
    using Window = Eigen::Map<const Eigen::Array<std::uint8_t, kShifts, kShifts>, 0,
                              Eigen::OuterStride<kSide>>;
    if (const auto cell = cellOf(point)) {
      hits += Window(&cells_[*cell - std::size_t{kReach} * (kSide + 1)]).cast<int>();
    }
  }

 private:
  static constexpr int kSide = 256;
  static constexpr int kLayers = 24;

  std::optional<std::size_t> cellOf(const Vector3d& point) const {
    const Eigen::Array3d cell = point.array() / size_ * Eigen::Array3d(2, 2, 1.5);
    const Eigen::Array3d half = Eigen::Array3d(kSide, kSide, kLayers) / 2;
    if (!(cell.abs() < half - Eigen::Array3d(kReach, kReach, 0)).all()) {
      return std::nullopt;
    }
    const Eigen::Array3i index = (cell + half).cast<int>();
    return index.x() + kSide * (index.y() + kSide * index.z());
  }

  double size_;
  std::vector<std::uint8_t> cells_ =
      std::vector<std::uint8_t>(std::size_t{kSide} * kSide * kLayers);
};

detail::Pose16 entriesOf(const Pose& pose) {
  detail::Pose16 entries;
  Eigen::Matrix4d::Map(entries.data()) = pose.matrix();
  return entries;
}

}  // namespace

ScanPair::ScanPair(const Scan& before, const Scan& now, const OdometrySettings& settings,
                   double size)
    : size_(size) {
  constexpr std::size_t kFewest = 100;
  constexpr std::size_t kMostUpright = 700;
  Method voxels = settings.thinning(0.4 * size);
  before_ = Positions(before).at(voxels.sample(before));
  const Points points = Positions(now).at(voxels.sample(now));
  can_tell_ = std::min(before_.size(), points.size()) >= kFewest;
  problem_ = {voxels.workspace().probes(), 0.4 * size, treeOf(before_)};
  const Covariances covariances = voxels.covariances();
  std::vector<std::size_t> upright;
  for (std::size_t i = 0; i < points.size(); ++i) {
    if (covariances[i](2, 2) > 0.3) {
      upright.push_back(i);
    }
  }
  for (std::size_t i = 0; i < upright.size(); i += upright.size() / kMostUpright + 1) {
    const Eigen::Matrix3d across = Eigen::Matrix3d::Identity() - covariances[upright[i]];
    Eigen::Index axis = 0;
    across.diagonal().maxCoeff(&axis);
    const Vector3d n = across.col(axis).normalized();
    const Vector3d& p = upright_.emplace_back(points[upright[i]]);
    problem_.probes.push_back({{p.x(), p.y(), p.z()}, {n.x(), n.y(), n.z()}, 1 - across.trace()});
  }
}

double ScanPair::lead(const Pose& first, const Pose& second) const {
  if (!can_tell_) {
    return 0;
  }
  auto [ours, theirs] = votesFor(problem_, entriesOf(first), entriesOf(second));
  // Whatever moves with the sensor speaks for standing still: vehicles that keep pace, and the
  // beams' own pattern on a long wall. Nothing speaks falsely for a move in that way.
  const auto is_still = [&](const Pose& step) { return step.translation().norm() < size_ / 4; };
  if (is_still(first) != is_still(second)) {
    (is_still(first) ? ours : theirs) /= 3;
  }
  return (ours - theirs) / std::sqrt(std::max(ours + theirs, 1));
}

double ScanPair::overlap(const Pose& step) const {
  return can_tell_ ? shareOnTarget(problem_, entriesOf(step)) : 1;
}

bool ScanPair::fits(const Pose& step) const {
  return can_tell_ && overlap(step) > 0.4 && !fitsPoorly(problem_, entriesOf(step));
}

Poses ScanPair::likelySteps(const Pose& guess, int degrees) const {
  constexpr std::size_t kMostSteps = 4;
  const Occupancy occupancy(before_, size_);
  Occupancy::Hits best = Occupancy::Hits::Zero();
  Occupancy::Hits best_turn = Occupancy::Hits::Zero();
  const auto turned = [&](int turn) {
    return guess * Eigen::AngleAxisd(turn * M_PI / 180, Vector3d::UnitZ());
  };
  for (int turn = -degrees; turn <= degrees; turn += 2) {
    const Pose step = turned(turn);
    Occupancy::Hits hits = Occupancy::Hits::Zero();
    for (const Vector3d& point : upright_) {
      occupancy.addHits(step * point, hits);
    }
    best_turn = (hits > best).select(turn, best_turn);
    best = best.max(hits);
  }
  Poses steps;
  for (int x = 0, y = 0; steps.size() < kMostSteps && best.maxCoeff(&x, &y) > 0;) {
    const Vector3d cells(x - Occupancy::kReach, y - Occupancy::kReach, 0);
    steps.push_back(Eigen::Translation3d(cells * size_ / 2) * turned(best_turn(x, y)));
    const int last = Occupancy::kShifts - 3;
    best.block<3, 3>(std::clamp(x - 1, 0, last), std::clamp(y - 1, 0, last)).setZero();
  }
  return steps;
}

Pose ScanPair::descend(const Pose& start, bool is_near) const {
  return can_tell_ ? Pose(Eigen::Matrix4d(descendFrom(problem_, entriesOf(start), is_near).data()))
                   : start;
}

Pose ScanPair::searchStep(const Pose& guess, int degrees) const {
  Poses starts = likelySteps(guess, degrees);
  starts.push_back(guess);
  Pose best = guess;
  for (std::size_t i = 0; i < 2 * starts.size(); ++i) {
    const Pose step = descend(starts[i / 2], i % 2 == 0);
    best = i == 0 || lead(step, best) > 0 ? step : best;
  }
  return favours(best, guess) ? best : guess;
}

}  // namespace pcl_rms::tools
