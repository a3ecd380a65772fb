#include "evaluation/reference.h"

#include <algorithm>

#include "cli/text.h"
#include "evaluation/runner.h"

namespace pcl_rms::tools {
namespace {

/// Why the true rotations are not the sensor's, if they plainly are not. Odometry that fails gets
/// the lengths of its steps wrong too; poses of another frame get only their directions wrong.
std::optional<std::string> whyNotOriented(const Poses& truth, const Poses& found) {
  double length = 0;
  double apart = 0;
  double unequal = 0;
  double true_turn = 0;
  double found_turn = 0;
  Eigen::Vector3d true_travel = Eigen::Vector3d::Zero();
  Eigen::Vector3d found_travel = Eigen::Vector3d::Zero();
  for (std::size_t i = 1; i < truth.size(); ++i) {
    const Eigen::Vector3d a = (truth[i - 1].inverse() * truth[i]).translation();
    const Eigen::Vector3d b = (found[i - 1].inverse() * found[i]).translation();
    length += a.norm();
    apart += (a - b).norm();
    unequal += std::abs(a.norm() - b.norm());
    true_travel += a;
    found_travel += b;
    true_turn = std::max(true_turn, degreesOf(truth[0].inverse() * truth[i]));
    found_turn = std::max(found_turn, degreesOf(found[0].inverse() * found[i]));
  }
  const double angle =
      std::atan2(true_travel.cross(found_travel).norm(), true_travel.dot(found_travel)) * 180 /
      M_PI;
  const bool turned =
      angle > 8 && apart > 0.1 * length && unequal < apart / 3 && true_travel.norm() > 0.5 * length;
  if (true_turn < 1e-9 && (turned || found_turn > 1)) {
    return "it holds no rotations";
  }
  if (!turned) {
    return std::nullopt;
  }
  if (true_travel.normalized().z() > 0.9 && std::abs(found_travel.normalized().z()) < 0.5) {
    return "it moves along z, as a camera does, and the scans do not; give the camera's --calib";
  }
  return "its steps are turned by " + fixed(angle, 0) +
         " degrees from the scans'; give --calib if it is another sensor's, or a header such as "
         "t,x,y,z,qw,qx,qy,qz if w comes first";
}

}  // namespace

std::optional<std::string> whyNotOriented(const Sequence& sequence,
                                          const OdometrySettings& settings) {
  const Sequence start = sequence.part(0, 20);
  std::vector<Run> runs{{kUnsampled, {kUnsampled, {}}, settings, {}}};
  runs[0].settings.pipeline = "gicp";  // The most exact of the three.
  runOdometry(start, runs);
  return whyNotOriented(start.truth, runs[0].poses());
}

void markLost(Run& run, const Reference& reference) {
  for (std::size_t i = 1, last = 0;
       reference.is_truth && reference.is_oriented && i < run.frames.size(); ++i) {
    if (Frame& frame = run.frames[i]; !frame.dropped) {
      const Pose apart = (reference.poses[last].inverse() * reference.poses[i]).inverse() *
                         run.frames[last].pose.inverse() * frame.pose;
      frame.lost = frame.lost || apart.translation().norm() > 1 || degreesOf(apart) > 10;
      last = i;
    }
  }
}

Reference::Reference(const Sequence& sequence, const std::vector<Run>& runs, Notes& notes)
    : poses(sequence.truth), is_truth(!poses.empty()) {
  if (!is_truth) {
    const Run& unsampled = *std::find_if(runs.begin(), runs.end(), std::mem_fn(&Run::is_reference));
    poses = unsampled.poses();
    is_lost = unsampled.lostAt().has_value();
    return;
  }
  const auto error = [&](const Run& run) {
    return Summary(alignedErrors(run.poses(), poses)).rmse;
  };
  const Run& best = *std::min_element(
      runs.begin(), runs.end(), [&](const Run& a, const Run& b) { return error(a) < error(b); });
  if (const auto why = whyNotOriented(poses, best.poses())) {
    is_oriented = false;
    notes.push_back("the ground truth is not in the LiDAR's frame: " + *why +
                    ". Only the aligned APE is given");
  }
}

}  // namespace pcl_rms::tools
