#include "registration/landmarks.h"

#include <algorithm>
#include <cmath>

namespace pcl_rms::tools {
namespace {

using Eigen::Vector3d;

constexpr double kOnSurface = 0.12;  ///< In sizes.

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

}  // namespace

bool Landmarks::Vote::favoursFirst() const {
  return first - second > 3 * std::sqrt(first + second);
}

double Landmarks::Probe::across(const Vector3d& offset) const {
  const double thickness = covariance.trace() - 2;  // The other two variances are 1.
  return thickness > 0.2
             ? offset.squaredNorm() / 4
             : (offset.squaredNorm() - offset.dot(covariance * offset)) / (1 - thickness);
}

Landmarks::Landmarks(const Scan& scan, const OdometrySettings& settings, double size)
    : size_(size), map_(size, HUGE_VAL) {
  constexpr std::size_t kProbes = 700;
  Method voxels = settings.thinning(0.4 * size);
  points_ = Positions(scan).at(voxels.sample(scan));
  const Covariances covariances = voxels.covariances();
  map_.update(points_, Pose::Identity(), covariances);

  std::vector<std::size_t> upright;
  for (std::size_t i = 0; i < points_.size(); ++i) {
    if (i % (points_.size() / kProbes + 1) == 0) {
      probes_.push_back({points_[i], covariances[i]});
    }
    if (covariances[i](2, 2) > 0.3) {
      upright.push_back(i);
    }
  }
  for (std::size_t i = 0; i < upright.size(); i += upright.size() / kProbes + 1) {
    upright_.push_back({points_[upright[i]], covariances[upright[i]]});
  }
}

bool Landmarks::liesOn(const Landmarks& before, const Probe& probe, const Pose& step) const {
  VoxelMap::Surroundings around;
  const VoxelMap::Nearest nearest = before.map_.nearest(step * probe.point, around, size_);
  return nearest.voxel != nullptr && probe.across(step.inverse() * nearest.point() - probe.point) <
                                         std::pow(kOnSurface * size_, 2);
}

Landmarks::Vote Landmarks::vote(const Landmarks& before, const Pose& first,
                                const Pose& second) const {
  const Pose apart = first.inverse() * second;
  Vote vote;
  for (const auto* probes : {&upright_, &probes_}) {
    for (const Probe& probe : *probes) {
      const bool counted = probes == &probes_ && probe.covariance(2, 2) > 0.3;
      if (!counted &&
          probe.across(apart * probe.point - probe.point) > std::pow(2 * kOnSurface * size_, 2)) {
        const bool under_first = liesOn(before, probe, first);
        const bool under_second = liesOn(before, probe, second);
        vote.first += static_cast<int>(under_first && !under_second);
        vote.second += static_cast<int>(under_second && !under_first);
      }
    }
  }
  // Whatever moves with the sensor speaks for standing still: vehicles that keep pace, and the
  // beams' own pattern on a long wall. Nothing speaks falsely for a move in that way.
  const auto is_still = [&](const Pose& step) { return step.translation().norm() < size_ / 4; };
  if (is_still(first) != is_still(second)) {
    (is_still(first) ? vote.first : vote.second) /= 3;
  }
  return vote;
}

std::optional<double> Landmarks::overlap(const Landmarks& before, const Pose& step) const {
  constexpr std::size_t kFewest = 100;
  if (std::min(upright_.size(), before.upright_.size()) < kFewest) {
    return std::nullopt;
  }
  const auto lying = std::count_if(upright_.begin(), upright_.end(),
                                   [&](const Probe& probe) { return liesOn(before, probe, step); });
  return static_cast<double>(lying) / static_cast<double>(upright_.size());
}

Poses Landmarks::likelySteps(const Landmarks& before, const Pose& guess) const {
  constexpr int kTurns = 15;  // To either side, of 2 degrees each.
  constexpr std::size_t kMostSteps = 4;
  const Occupancy occupancy(before.points_, size_);
  Occupancy::Hits best = Occupancy::Hits::Zero();
  Occupancy::Hits best_turn = Occupancy::Hits::Zero();
  const auto turned = [&](int turn) {
    return guess * Eigen::AngleAxisd(turn * M_PI / 90, Vector3d::UnitZ());
  };
  for (int turn = -kTurns; turn <= kTurns; ++turn) {
    const Pose step = turned(turn);
    Occupancy::Hits hits = Occupancy::Hits::Zero();
    for (const Probe& probe : upright_) {
      occupancy.addHits(step * probe.point, hits);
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

Pose Landmarks::refine(const Landmarks& before, const Pose& guess) const {
  Points source(probes_.size());
  std::transform(probes_.begin(), probes_.end(), source.begin(),
                 [](const Probe& p) { return p.point; });
  std::vector<VoxelMap::Surroundings> around(source.size());
  const auto match = [&](std::size_t i, const Vector3d& point,
                         const Pose& pose) -> std::optional<Match> {
    const VoxelMap::Nearest nearest = before.map_.nearest(point, around[i], size_);
    if (nearest.voxel == nullptr) {
      return std::nullopt;
    }
    return Match::gicp(nearest.point(), nearest.covariance(), probes_[i].covariance, pose);
  };
  return align(source, guess, match, {size_ / 3, 15, 3e-3 * size_}).pose;
}

Pose Landmarks::searchStep(const Landmarks& before, const Pose& guess) const {
  Poses starts = likelySteps(before, guess);
  starts.push_back(guess);
  std::optional<Pose> best;
  for (const Pose& start : starts) {
    const Pose step = refine(before, start);
    if (const Vote votes = vote(before, step, best.value_or(step));
        !best || votes.first > votes.second) {
      best = step;
    }
  }
  return vote(before, *best, guess).favoursFirst() ? *best : guess;
}

}  // namespace pcl_rms::tools
