#pragma once
// The paper's statement of the problem: how far does sampling move the pose between two scans?

#include <array>
#include <functional>
#include <vector>

#include "evaluation/runner.h"

namespace pcl_rms::tools {

enum class Metric { PointToPlane, PointToPoint, Gicp };
inline constexpr std::array kMetrics{Metric::PointToPlane, Metric::PointToPoint, Metric::Gicp};

inline const char* nameOf(Metric metric) {
  return metric == Metric::PointToPlane   ? "point-to-plane"
         : metric == Metric::PointToPoint ? "point-to-point"
                                          : "gicp";
}

/// A mean over the pairs.
struct PoseDistance {
  double millimetres = 0;
  double milliradians = 0;
};

struct PairwiseResult {
  Metric metric;
  int count;
  std::string method;
  double points = 0;  ///< The mean kept: the count, unless a scan has fewer to choose from.
  PoseDistance from_all_points;
  PoseDistance from_truth;  ///< Zero if the sequence has no poses.
  double lost = 0;  ///< The share of the pairs that end a slip or 2 degrees from all points' pose.
};

struct PairwiseSettings {
  std::vector<int> counts{150, 300, 1500};
  std::size_t pairs = 16;  ///< Of consecutive scans, spread evenly over the sequence.
  /// Its range limits and covariances apply, and it gives the guesses if nothing else does.
  OdometrySettings odometry;
  /// Added to the error of the guess, as guessError has it.
  double guess_metres = 0;
  double guess_degrees = 0;
};

/// A result for each metric, count and method, in that order. The methods share their leaf.
std::vector<PairwiseResult> measurePairwise(
    const Sequence& sequence, const std::vector<MethodSpec>& methods,
    const PairwiseSettings& settings, const std::function<void()>& after_pair = [] {});

}  // namespace pcl_rms::tools
