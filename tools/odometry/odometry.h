#pragma once

#include <memory>
#include <string>

#include "odometry/registration.h"
#include "sampling/method.h"

namespace pcl_rms::tools {

struct OdometrySettings {
  /// The method with the pipeline's range limits.
  MethodSpec limited(const MethodSpec& method) const {
    return method.with("min-range", min_range).with("max-range", max_range);
  }
  /// The pipeline's own thinning, to one point a voxel.
  Method thinning(double leaf) const { return Method(limited({"voxel", {}}).with("leaf", leaf)); }

  std::string pipeline = "icp";
  bool map_from_scan = true;
  double map_voxel = 1;
  double min_range = 0.5;
  double max_range = 100;
  double edge_lambda = 0.15;
};

/// One scan's part in a run.
struct Frame {
  Pose pose = Pose::Identity();
  std::size_t points_in = 0;
  std::size_t points_kept = 0;  ///< By the sampler; without one, by the pipeline's own thinning.
  double sampling_ms = 0;
  double registration_ms = 0;               ///< All else: features, alignment and the map.
  Vector6d eigenvalues = Vector6d::Zero();  ///< Of the Hessian, per kept point.
  bool bridged = false;                     ///< Too little matched, so the pose is the prediction.
};

/// How one kind of odometry registers a scan to its map.
class Pipeline {
 public:
  virtual ~Pipeline() = default;

  /// Chooses the points to register and to map. Sets the frame's kept points and sampling time.
  virtual void prepare(const Scan& scan, Frame& frame) = 0;
  /// `sigma` is how far off the guess is likely to be, in metres.
  virtual Alignment alignToMap(const Pose& guess, double sigma) const = 0;
  virtual void updateMap(const Pose& pose) = 0;
};

/// Point-to-point ICP after KISS-ICP (Vizzo et al., 2023).
std::unique_ptr<Pipeline> makeIcp(const MethodSpec& method, const OdometrySettings& settings);
/// Edges to lines and flat points to planes, after LOAM (Zhang and Singh, 2014).
std::unique_ptr<Pipeline> makeLoam(const MethodSpec& method, const OdometrySettings& settings);

/// Scan-to-map odometry with a constant-velocity prediction and KISS-ICP's adaptive threshold.
class Odometry {
 public:
  Odometry(const MethodSpec& method, const OdometrySettings& settings);

  /// The scan is in the sensor's frame.
  Frame add(const Scan& scan);

 private:
  std::unique_ptr<Pipeline> pipeline_;
  double max_range_;
  bool has_map_ = false;
  Pose pose_ = Pose::Identity();
  Pose step_ = Pose::Identity();
  double squared_surprises_ = 4;  ///< Their sum, from a first guess of 2 m.
  double surprises_ = 1;
};

}  // namespace pcl_rms::tools
