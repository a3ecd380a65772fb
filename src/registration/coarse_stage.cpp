#include <pcl_rms/detail/coarse_stage.h>

#include <Eigen/Eigenvalues>
#include <Eigen/Geometry>
#include <algorithm>
#include <cmath>

namespace pcl_rms::detail {
namespace {

using Eigen::Matrix3d;
using Eigen::Vector3d;
using Pose = Eigen::Isometry3d;

/// In leaves: a probe that is nearer to the target than this lies on it.
constexpr double kClose = 0.4;

/// Probes about their middle and in leaves, with what it takes to judge and improve a pose.
class Search {
 public:
  /// A pose, and the offset from the target of each probe under it, in the probes' frame.
  struct Fit {
    Pose pose;
    std::vector<Vector3d> offsets;
  };

  Search(const std::vector<Probe>& probes, double leaf, const FindNearest& find_nearest)
      : leaf_(leaf), find_nearest_(find_nearest) {
    for (int axis = 0; axis < 3; ++axis) {  // The median, which no stray point moves.
      std::vector<double> values(probes.size());
      std::transform(probes.begin(), probes.end(), values.begin(),
                     [&](const Probe& p) { return p.point[axis]; });
      std::nth_element(values.data(), &values[values.size() / 2], values.data() + values.size());
      middle_[axis] = values[values.size() / 2];
    }
    for (const Probe& probe : probes) {
      const Vector3d normal(probe.normal.data());
      arms_.emplace_back((Vector3d(probe.point.data()) - middle_) / leaf);
      is_plane_.push_back(probe.across < 0.1);
      // Foliage and poles pull every way, but the nearest point says less of where they belong.
      weights_.push_back(is_plane_.back() ? Matrix3d(normal * normal.transpose())
                                          : Matrix3d(0.15 * Matrix3d::Identity()));
      hold_ += weights_.back();
    }
  }

  Fit fitOf(const Pose& pose) const {
    Fit fit{pose, std::vector<Vector3d>(arms_.size(), Vector3d::Constant(kNowhere))};
    for (std::size_t i = 0; i < arms_.size(); ++i) {
      const Vector3d point = pose * (middle_ + leaf_ * arms_[i]);
      std::array<double, 3> nearest{point.x(), point.y(), point.z()};
      if (point.lpNorm<1>() < 1e18 && find_nearest_(nearest)) {
        fit.offsets[i] = pose.linear().transpose() * (point - Vector3d(nearest.data())) / leaf_;
      }
    }
    return fit;
  }

  /// Whether most of what holds each direction lies near the target, as a registration needs it to.
  /// Most of a road still does after a slip along it, so a share of all the probes would not tell.
  bool isGood(const Fit& fit) const {
    constexpr double kLeastShare = 0.6;
    const Matrix3d slack =
        2 * Matrix3d::Identity();  // What next to nothing holds cannot be judged.
    Matrix3d surplus = slack - kLeastShare * (hold_ + slack);
    for (std::size_t i = 0; i < arms_.size(); ++i) {
      if (liesOn(fit, i, is_plane_[i] ? 2 * kClose : kClose)) {
        surplus += weights_[i];
      }
    }
    return surplus.llt().info() == Eigen::Success;
  }

  /// By how many standard deviations of chance more probes lie on the target under `a` than `b`.
  double lead(const Fit& a, const Fit& b) const {
    double ahead = 0;
    double differing = 0;
    for (std::size_t i = 0; i < arms_.size(); ++i) {
      const int difference = static_cast<int>(liesOn(a, i)) - static_cast<int>(liesOn(b, i));
      ahead += difference;
      differing += std::abs(difference);
    }
    return ahead / std::sqrt(std::max(differing, 1.0));
  }

  /// Gauss-Newton under a Geman-McClure kernel that narrows, with no limit to a match's reach.
  Fit descend(Fit fit) const {
    constexpr int kMostIterations = 12;
    double scale = 4;
    for (int iteration = 0; iteration < kMostIterations; ++iteration) {
      Eigen::Matrix<double, 6, 6> hessian = 0.1 * Eigen::Matrix<double, 6, 6>::Identity();
      Eigen::Matrix<double, 6, 1> gradient = Eigen::Matrix<double, 6, 1>::Zero();
      double reach = 0;
      for (std::size_t i = 0; i < arms_.size(); ++i) {
        const double root_trust = 1 / (1 + errorOf(fit, i) / (scale * scale));
        Eigen::Matrix<double, 3, 6> jacobian;
        jacobian << Matrix3d::Identity(), Matrix3d::Identity().colwise().cross(arms_[i]);
        const Eigen::Matrix<double, 6, 3> pull =
            root_trust * root_trust * jacobian.transpose() * weights_[i];
        hessian += pull * jacobian;
        gradient += pull * fit.offsets[i];
        reach += root_trust * arms_[i].norm() / static_cast<double>(arms_.size());
      }
      const Eigen::Matrix<double, 6, 1> step = hessian.ldlt().solve(-gradient);
      fit = fitOf(moved(fit.pose, step.head<3>(), step.tail<3>()));
      const double length = step.head<3>().norm() + reach * step.tail<3>().norm();
      if (length < 0.1 && scale < 1) {
        break;
      }
      scale = std::max(0.5, scale * (length < 0.1 * scale ? 0.25 : 0.7));
    }
    return fit;
  }

  /// Turns about the axis along which the scan is flattest, which on a vehicle or in a room is the
  /// vertical, and moves along the one that it holds least.
  std::vector<Pose> startsAround(const Pose& guess) const {
    Matrix3d spread = Matrix3d::Zero();
    for (const Vector3d& arm : arms_) {
      spread += arm.normalized() * arm.normalized().transpose();
    }
    const Vector3d turn =
        Eigen::SelfAdjointEigenSolver<Matrix3d>(spread).eigenvectors().col(0) * (12 * M_PI / 180);
    const Vector3d shift = Eigen::SelfAdjointEigenSolver<Matrix3d>(hold_).eigenvectors().col(0) * 5;
    const Vector3d none = Vector3d::Zero();
    return {moved(guess, none, turn),     moved(guess, none, -turn),
            moved(guess, shift, none),    moved(guess, -shift, none),
            moved(guess, none, 2 * turn), moved(guess, none, -2 * turn)};
  }

 private:
  static constexpr double kNowhere = 1e6;

  /// A probe far along its plane from the nearest point is not on the target either.
  double errorOf(const Fit& fit, std::size_t i) const {
    const Vector3d& offset = fit.offsets[i];
    return offset.dot(weights_[i] * offset) + 0.01 * offset.squaredNorm();
  }
  bool liesOn(const Fit& fit, std::size_t i, double within = kClose) const {
    return errorOf(fit, i) < within * within;
  }

  Pose moved(const Pose& pose, const Vector3d& shift, const Vector3d& turn) const {
    return pose * Eigen::Translation3d(middle_ + leaf_ * shift) *
           Eigen::AngleAxisd(turn.norm(), turn.normalized()) * Eigen::Translation3d(-middle_);
  }

  double leaf_;
  const FindNearest& find_nearest_;
  Vector3d middle_;
  std::vector<Vector3d> arms_;
  std::vector<Matrix3d> weights_;  ///< An offset d is a squared error of d' weight d.
  std::vector<bool> is_plane_;
  Matrix3d hold_ = Matrix3d::Zero();
};

}  // namespace

bool improveGuess(const std::vector<Probe>& probes, double leaf, const FindNearest& find_nearest,
                  double* pose) {
  constexpr std::size_t kFewestProbes = 30;
  Eigen::Map<Eigen::Matrix4d> matrix(pose);
  if (probes.size() < kFewestProbes || !matrix.allFinite()) {
    return false;
  }
  const Search search(probes, leaf, find_nearest);
  const Search::Fit guess = search.fitOf(Pose(matrix));
  if (search.isGood(guess)) {
    return false;
  }
  Search::Fit best = search.descend(guess);
  for (const Pose& start : search.startsAround(guess.pose)) {
    if (search.isGood(best)) {
      break;
    }
    if (Search::Fit other = search.descend(search.fitOf(start)); search.lead(other, best) > 1.5) {
      best = std::move(other);
    }
  }
  if (search.lead(best, guess) < 2.5) {
    return false;
  }
  matrix = best.pose.matrix();
  return true;
}

}  // namespace pcl_rms::detail
