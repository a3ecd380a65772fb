#include <Eigen/Eigenvalues>
#include <algorithm>
#include <cmath>
#include <optional>

#include "registration/features.h"
#include "registration/odometry.h"

namespace pcl_rms::tools {
namespace {

using Eigen::Vector3d;

constexpr double kPlaneLambda = 0.008;
/// Of a point budget, what the edges get: about their share at the paper's two lambdas.
constexpr double kEdgeShare = 0.05;

/// The method for one kind of feature. Edges get half the leaf, as in the paper.
MethodSpec methodFor(bool edges, const MethodSpec& method, const OdometrySettings& settings) {
  MethodSpec own = edges
                       ? method.with("lambda", settings.edge_lambda).with("leaf", method.leaf() / 2)
                       : method.with("lambda", method.number("lambda", kPlaneLambda));
  for (const std::string key : {"points", "min-points", "max-points"}) {
    if (const double all = method.number(key, key == "points" ? kUsualCount : 0); all > 0) {
      const double for_edges = std::ceil(all * kEdgeShare);
      own = own.with(key, edges ? for_edges : std::max(1.0, all - for_edges));
    }
  }
  return settings.limited(own);
}

/// The edges or the flat points: their sampler, their map, and how they match it.
class FeatureKind {
 public:
  FeatureKind(bool edges, const MethodSpec& method, const OdometrySettings& settings)
      : edges_(edges),
        map_from_scan_(settings.map_from_scan),
        thinning_(settings.thinning((edges ? 0.2 : 0.4) * settings.map_voxel)),
        map_(settings.map_voxel, settings.max_range) {
    if (method.name != kUnsampled) {
      sampler_.emplace(methodFor(edges, method, settings));
    }
  }

  /// Adds the points to register to `source`.
  void prepare(const Scan& scan, const std::vector<int>& features, Points& source, Frame& frame) {
    const auto thinned = [&] { return Positions(scan).at(thinning_.sample(scan, &features)); };
    for_map_ = sampler_ ? sampler_->filter(scan, frame.filter_time, &features) : thinned();
    source.insert(source.end(), for_map_.begin(), for_map_.end());
    if (sampler_ && map_from_scan_) {
      for_map_ = thinned();
    }
  }

  std::optional<Match> match(const Vector3d& point, VoxelMap::Surroundings& around) const {
    VoxelMap::Neighbours nearest;
    if (!map_.findNearest(point, around, nearest)) {
      return std::nullopt;
    }
    const Vector3d mean = nearest.rowwise().mean();
    nearest.colwise() -= mean;
    Eigen::SelfAdjointEigenSolver<Eigen::Matrix3d> solver;
    const Vector3d& variances = solver.computeDirect(nearest * nearest.transpose()).eigenvalues();
    const Eigen::Matrix3d& axes = solver.eigenvectors();
    if (edges_) {
      return variances[2] > 9 * variances[1] ? std::optional(Match::line(mean, axes.col(2)))
                                             : std::nullopt;
    }
    // Points along one ring span no plane, however well one fits them.
    const bool flat = variances[1] > 9 * variances[0] && variances[1] > 0.01 * variances[2];
    return flat ? std::optional(Match::plane(mean, axes.col(0))) : std::nullopt;
  }

  void updateMap(const Pose& pose) { map_.update(for_map_, pose); }
  VoxelMap* map() { return &map_; }

 private:
  bool edges_;
  bool map_from_scan_;
  std::optional<ScanFilter> sampler_;
  Method thinning_;
  VoxelMap map_;
  Points for_map_;
};

class Loam : public Pipeline {
 public:
  Loam(const MethodSpec& method, const OdometrySettings& settings)
      : settings_(settings), edges_(true, method, settings), planes_(false, method, settings) {}

  void prepare(const Scan& scan, Frame& frame) override {
    const Features features = findFeatures(scan, settings_.min_range, settings_.max_range);
    source_.clear();
    edges_.prepare(scan, features.edges, source_, frame);
    edge_count_ = source_.size();
    planes_.prepare(scan, features.planes, source_, frame);
    frame.points_kept = source_.size();
  }

  Alignment alignToMap(const Pose& guess, double sigma) const override {
    std::vector<VoxelMap::Surroundings> around(source_.size());
    const auto match = [&](std::size_t i, const Vector3d& point, const Pose& /*pose*/) {
      return (i < edge_count_ ? edges_ : planes_).match(point, around[i]);
    };
    const double fine = 0.1 * settings_.map_voxel;
    const Pose rough = align(source_, guess, match, {std::max(sigma, fine), 20, 1e-2}).pose;
    return align(source_, rough, match, {fine, 10, 1e-3, fine});
  }

  void updateMap(const Pose& pose) override {
    edges_.updateMap(pose);
    planes_.updateMap(pose);
  }

  std::vector<VoxelMap*> maps() override { return {edges_.map(), planes_.map()}; }

 private:
  OdometrySettings settings_;
  FeatureKind edges_;
  FeatureKind planes_;
  Points source_;  ///< The edges first.
  std::size_t edge_count_ = 0;
};

}  // namespace

std::unique_ptr<Pipeline> makeLoam(const MethodSpec& method, const OdometrySettings& settings) {
  return std::make_unique<Loam>(method, settings);
}

}  // namespace pcl_rms::tools
