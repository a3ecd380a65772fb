#pragma once

#include <cmath>
#include <memory>
#include <string>

#include "registration/scan_filter.h"
#include "registration/sweep.h"
#include "registration/voxel_map.h"

namespace pcl_rms::tools {

/// Seconds from one scan to the next, if they have no times.
constexpr double kUsualPeriod = 0.1;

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
  bool handed_covariances = true;  ///< Else GICP estimates them from the sample.
  bool deskew = false;
  bool recovers = true;  ///< Else only the first step is searched for.
  /// A method whose automatic leaf sets the map's voxel, and with it the reach of a match.
  std::optional<MethodSpec> map_follows{};
  std::string time_field{};  ///< See Sweep::of.
};

/// One scan's part in a run.
struct Frame {
  Pose pose = Pose::Identity();
  std::size_t points_in = 0;
  std::size_t points_kept = 0;  ///< By the sampler; without one, by the pipeline's own thinning.
  double map_voxel = 0;
  FilterTime filter_time;
  double registration_ms = 0;               ///< All else: features, alignment and the map.
  Vector6d eigenvalues = Vector6d::Zero();  ///< Of the Hessian, per kept point.
  bool bridged = false;                     ///< Too little matched, so the pose is the prediction.
  bool registered = false;                  ///< Neither bridged nor the first scan of the map.
  bool doubtful = false;                    ///< There was no prediction, or it led to a poor fit.
  bool searched = false;     ///< The prediction was given up for a step that a search found.
  std::string why_skewed{};  ///< Why it was not deskewed, though that was asked for.
  bool dropped = false;      ///< In real time. The pose is then between its neighbours'.
  double latency_ms = 0;     ///< In real time, from the scan's arrival to its pose.
  bool lost = false;         ///< Set by a judge of the run, at the scan where it loses track.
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
  virtual std::vector<VoxelMap*> maps() = 0;
};

/// Point-to-point ICP after KISS-ICP (Vizzo et al., 2023).
std::unique_ptr<Pipeline> makeIcp(const MethodSpec& method, const OdometrySettings& settings);
/// Edges to lines and flat points to planes, after LOAM (Zhang and Singh, 2014).
std::unique_ptr<Pipeline> makeLoam(const MethodSpec& method, const OdometrySettings& settings);
/// Generalized ICP (Segal et al., 2009).
std::unique_ptr<Pipeline> makeGicp(const MethodSpec& method, const OdometrySettings& settings);

/// Scan-to-map odometry with a constant-velocity prediction and KISS-ICP's adaptive threshold.
/// Where there is no prediction yet, or it fits poorly, the step from the last scan is searched
/// for.
class Odometry {
 public:
  Odometry(const MethodSpec& method, const OdometrySettings& settings);

  /// The scan is in the sensor's frame. The pose is that at its stamp. `missed` scans have been
  /// dropped since the last one.
  Frame add(const Scan& scan, std::optional<Stamp> stamp = std::nullopt, std::size_t missed = 0);

 private:
  /// Sets the pipeline up anew, with the old one's map, when an automatic leaf has moved far.
  void adaptTo(const Scan& scan, Frame& frame);
  void forgetMap();
  /// Moves pose_ and step_ on to this scan.
  void follow(const Scan& scan, Frame& frame);
  /// The same after deskewing.
  void followSweep(const Scan& scan, std::optional<Stamp> stamp, double scans, Frame& frame);
  /// Stretches step_ to the time until the next scan, which is so many scans on.
  void predict(double seconds, double scans);
  /// Aligns again from a searched step, if there is one that fits clearly better.
  void recover(const Scan& scan, Alignment& alignment, Frame& frame);
  double sigma() const { return std::sqrt(squared_surprises_ / surprises_); }

  std::unique_ptr<Pipeline> pipeline_;
  MethodSpec method_;
  OdometrySettings settings_;
  double leaf_ = 0;   ///< The automatic one that the pipeline is set up for.
  Scan mapped_scan_;  ///< The last that went into the map.
  Pose mapped_pose_ = Pose::Identity();
  std::optional<double> usual_fit_;  ///< A running mean.
  bool has_map_ = false;
  std::optional<Stamp> last_stamp_;
  double last_middle_ = 0;            ///< Seconds from that stamp to the middle of its sweep.
  double step_seconds_ = 0;           ///< What step_ takes.
  std::optional<Sweep> first_sweep_;  ///< Of a map that is one scan, not yet deskewed.
  Pose pose_ = Pose::Identity();      ///< If scans are deskewed, in that middle.
  Pose step_ = Pose::Identity();
  double squared_surprises_ = 4;  ///< Their sum, from a first guess of 2 m.
  double surprises_ = 1;
};

}  // namespace pcl_rms::tools
