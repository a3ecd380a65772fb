#include "evaluation/pairwise.h"

#include <algorithm>

#include "cli/text.h"

namespace pcl_rms::tools {
namespace {

/// A scan that others are registered to, by exact nearest neighbours and their surfaces.
struct TargetScan {
  /// Only GICP reads the source's covariances.
  Pose align(const Points& source, const Covariances& own, const Pose& guess, Metric metric) const {
    std::vector<int> found;
    std::vector<float> squared;
    const auto match = [&](std::size_t i, const Eigen::Vector3d& point,
                           const Pose& pose) -> std::optional<Match> {
      findNearest(*tree, point.cast<float>().eval().data(), 1, found, squared);
      if (squared[0] > 4 * leaf * leaf) {
        return std::nullopt;
      }
      const Eigen::Vector3d& at = points[found[0]];
      return metric == Metric::PointToPoint ? Match::point(at)
             : metric == Metric::PointToPlane
                 ? Match{at, Eigen::Matrix3d::Identity() - planes[found[0]]}
                 : Match::gicp(at, covariances[found[0]], own[i], pose);
    };
    return tools::align(source, guess, match, {leaf / 2, 50}).pose;
  }

  Points points;  ///< Voxelized at half the leaf.
  double leaf;
  detail::TreePtr tree = treeOf(points);
  Covariances planes = neighbourCovariances(points, 15);
  Covariances covariances = neighbourCovariances(points);
};

void addDistance(PoseDistance& mean, const Pose& a, const Pose& b, double pairs) {
  const Pose offset = a.inverse() * b;
  mean.millimetres += 1000 * offset.translation().norm() / pairs;
  mean.milliradians += 1000 * Eigen::AngleAxisd(offset.linear()).angle() / pairs;
}

Poses roughPoses(const Sequence& sequence, const OdometrySettings& settings) {
  if (!sequence.truth.empty()) {
    return sequence.truth;
  }
  std::vector<Run> runs{{kUnsampled, {kUnsampled, {}}, settings, {}}};
  runOdometry(sequence, runs);
  return runs[0].poses();
}

}  // namespace

std::vector<PairwiseResult> measurePairwise(const Sequence& sequence,
                                            const std::vector<MethodSpec>& methods,
                                            const PairwiseSettings& settings,
                                            const std::function<void()>& after_pair) {
  checkTwoScans(sequence);
  const std::size_t steps = sequence.names.size() - 1;
  const std::size_t pairs = std::min(settings.pairs, steps);
  const auto share = static_cast<double>(pairs);
  const Poses poses = roughPoses(sequence, settings.odometry);
  const auto voxelized = [&](const Scan& scan, std::size_t position, double side) {
    const std::vector<int> indices = settings.odometry.thinning(side).sample(scan);
    if (indices.empty()) {
      throw std::runtime_error(printable(sequence.names[position]) +
                               " has no points within the range limits; check them and --unit");
    }
    return Positions(scan).at(indices);
  };

  std::vector<PairwiseResult> results;
  for (const Metric metric : kMetrics) {
    for (const int count : settings.counts) {
      for (const MethodSpec& method : methods) {
        results.push_back({metric, count, method.name, 0, {}, {}});
      }
    }
  }
  for (std::size_t pair = 0; pair < pairs; ++pair) {
    const std::size_t first = (2 * pair + 1) * steps / (2 * pairs);
    const Scan before = readSensorScan(sequence, first);
    const double leaf = settings.odometry.limited(methods[0]).withLeafFor(before).leaf();
    const TargetScan target{voxelized(before, first, leaf / 2), leaf};
    const Scan source = readSensorScan(sequence, first + 1);
    const Pose step = poses[first].inverse() * poses[first + 1];
    // As far off as a fair prediction is, so that a sample gains nothing by not moving.
    const Pose guess = step * Eigen::Translation3d(Eigen::Vector3d::Constant(leaf / 10)) *
                       Eigen::AngleAxisd(0.003, Eigen::Vector3d::Ones().normalized());
    const Pose poor_guess = guess * guessError(pair, settings.guess_metres, settings.guess_degrees);
    std::vector<std::pair<Points, Covariances>> samples;
    for (const int count : settings.counts) {
      for (const MethodSpec& method : methods) {
        ScanFilter filter(settings.odometry.limited(method).withCount(count));
        FilterTime time;
        const Points& points = filter.filter(source, time);
        samples.emplace_back(points,
                             filter.covariances(settings.odometry.handed_covariances, time));
      }
    }
    const Points all_points = voxelized(source, first + 1, leaf);
    const Covariances all_covariances = neighbourCovariances(all_points);
    auto result = results.begin();
    for (const Metric metric : kMetrics) {
      const Pose from_all = target.align(all_points, all_covariances, guess, metric);
      for (const auto& [sample, covariances] : samples) {
        const Pose pose = target.align(sample, covariances, poor_guess, metric);
        result->lost += isLost(from_all.inverse() * pose) ? 1 / share : 0;
        result->points += static_cast<double>(sample.size()) / share;
        addDistance(result->from_all_points, from_all, pose, share);
        if (!sequence.truth.empty()) {
          addDistance(result->from_truth, step, pose, share);
        }
        ++result;
      }
    }
    after_pair();
  }
  return results;
}

}  // namespace pcl_rms::tools
