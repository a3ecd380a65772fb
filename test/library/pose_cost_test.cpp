// The kernels' sums, against the costs by their definitions and finite differences of those.

#include <pcl_rms/detail/point_view.h>
#include <pcl_rms/detail/registration/icp.h>

#include "library/each_instruction_set.h"
#include "registration/gicp_cost.h"
#include "registration/gicp_pairs.h"
#include "registration/ndt_cells.h"

namespace pcl_rms::test {
namespace {

using detail::Matrix6d;
using detail::Vector6d;
using Eigen::Matrix3d;
using Eigen::Matrix4d;
using Eigen::Vector3d;

PCL_RMS_WITH_EACH_INSTRUCTION_SET(PoseCost);

/// A lattice of 2 m, and the same points a little astray and seen from another pose. Each has a
/// covariance of its own.
struct Scattered {
  explicit Scattered(int side = 7) {
    Random random(3);
    const auto draw = [&] { return random(-1, 1); };
    for (int i = 0; i < side * side * side; ++i) {
      const Vector3d on =
          2 * Eigen::Vector3i(i % side, i / side % side, i / side / side).cast<double>();
      const Vector3d astray = on + 0.2 * Vector3d::NullaryExpr(draw);
      target.push_back({});
      source.push_back({});
      target.back().getVector3fMap() = on.cast<float>();
      source.back().getVector3fMap() =
          (pose.inverse() * astray.homogeneous()).head<3>().cast<float>();
      for (auto* list : {&of_source, &of_target}) {
        const Matrix3d root = Matrix3d::NullaryExpr(draw);
        list->emplace_back(0.1 * root * root.transpose() + 0.01 * Matrix3d::Identity());
      }
    }
  }

  Vector3d miss(const Matrix4d& at, std::size_t i) const {
    return (at * source[i].getVector3fMap().cast<double>().homogeneous()).head<3>() -
           target[i].getVector3fMap().cast<double>();
  }

  detail::GicpClouds clouds(int threads) {
    return {detail::treeOf(detail::pointsOf(source), threads),
            detail::treeOf(detail::pointsOf(target), threads),
            detail::pointsOf(target),
            {of_source[0].data(), 3},
            {of_target[0].data(), 3},
            1,
            false,
            threads};
  }

  /// Each of the target's points is a cell.
  detail::NdtCells cells() const {
    detail::NdtCells made{{}, detail::treeOf(detail::pointsOf(target)), nullptr, 1};
    made.lattice = made.centroids;
    for (std::size_t i = 0; i < target.size(); ++i) {
      const Eigen::Matrix3f c = of_target[i].inverse().cast<float>();
      made.cells.push_back({{target[i].x, target[i].y, target[i].z},
                            {},
                            {c(0, 0), c(0, 1), c(0, 2), c(1, 1), c(1, 2), c(2, 2)}});
    }
    return made;
  }

  static detail::NdtSettings ndtSettings(int threads) {
    return {detail::Nearby::Radius, 1, -2, 0.4, 0.1, 1e-6, 0, 5, false, false, {}, {}, threads};
  }

  static Matrix4d poseOf(const Vector6d& x, bool x_first) {
    const Eigen::AngleAxisd a(x[3], Vector3d::UnitX());
    const Eigen::AngleAxisd b(x[4], Vector3d::UnitY());
    const Eigen::AngleAxisd c(x[5], Vector3d::UnitZ());
    return Eigen::Isometry3d(Eigen::Translation3d(x.head<3>()) * (x_first ? c * b * a : a * b * c))
        .matrix();
  }

  Vector6d values = (Vector6d() << 3, -2, 1, 0.3, -0.2, 0.7).finished();
  Matrix4d pose = poseOf(values, false);
  Cloud source, target;
  std::vector<Matrix3d> of_source, of_target;
};

void expectDerivatives(const std::function<double(const Vector6d&)>& cost, const Vector6d& x,
                       const Vector6d& gradient, const Matrix6d& hessian, double tolerance) {
  constexpr double kStep = 1e-4;
  Vector6d slopes;
  Matrix6d curvatures;
  for (int i = 0; i < 6; ++i) {
    const Vector6d a = kStep * Vector6d::Unit(i);
    slopes[i] = (cost(x + a) - cost(x - a)) / (2 * kStep);
    for (int j = 0; j < 6; ++j) {
      const Vector6d b = kStep * Vector6d::Unit(j);
      curvatures(i, j) = (cost(x + a + b) - cost(x + a - b) - cost(x - a + b) + cost(x - a - b)) /
                         (4 * kStep * kStep);
    }
  }
  const Vector6d unit = curvatures.diagonal().cwiseAbs().cwiseSqrt().cwiseInverse();
  EXPECT_TRUE(gradient.cwiseProduct(unit).isApprox(slopes.cwiseProduct(unit), 1e-3))
      << gradient << "\n\n"
      << slopes;
  EXPECT_LT((unit.asDiagonal() * (hessian - curvatures) * unit.asDiagonal()).cwiseAbs().maxCoeff(),
            tolerance);
}

TEST_P(PoseCost, OfGicpHasTheDerivativesOfItsDefinition) {
  Scattered scene;
  const Matrix3d turn = scene.pose.topLeftCorner<3, 3>();
  const auto defined = [&](const Matrix4d& at) {
    double sum = 0;
    for (std::size_t i = 0; i < scene.source.size(); ++i) {
      const Matrix3d both = scene.of_target[i] + turn * scene.of_source[i] * turn.transpose();
      sum += scene.miss(at, i).dot(both.inverse() * scene.miss(at, i)) / 2;
    }
    return sum;
  };
  const detail::Expansion cost =
      detail::GicpPairs(scene.clouds(1)).matchAndExpand(scene.pose.cast<float>());
  ASSERT_EQ(cost.matches(), scene.source.size());
  const Vector6d x = scene.values / 10;
  const auto by_angles = [&](const Vector6d& v) {
    return defined(Scattered::poseOf(v, true) * scene.pose);
  };
  EXPECT_NEAR(cost.costAt(Scattered::poseOf(x, true) * scene.pose) / by_angles(x), 1, 1e-4);
  Vector6d gradient;
  Matrix6d hessian;
  cost.derive(detail::EulerPose{x, true}, scene.pose, gradient, &hessian);
  expectDerivatives(by_angles, x, gradient, hessian, 1e-4);

  for (const detail::StepFrame frame : {detail::StepFrame::Source, detail::StepFrame::Target}) {
    const auto sums =
        detail::GicpCost(scene.clouds(1)).linearize(detail::arrayOf(scene.pose), frame);
    const auto by_twist = [&](const Vector6d& twist) {
      const Matrix4d step = detail::motionOf(twist);
      return defined(frame == detail::StepFrame::Source ? scene.pose * step : step * scene.pose);
    };
    // Gauss and Newton's Hessian leaves out the misses times their curvature.
    expectDerivatives(by_twist, Vector6d::Zero(), Vector6d(sums.gradient.data()),
                      Matrix6d(sums.hessian.data()), 0.005);
  }
}

TEST_P(PoseCost, OfPclsGicpRoundsTheMovedPointsToFloats) {
  Scattered scene;
  const Eigen::Matrix4f guess =
      Eigen::Affine3f(Eigen::Translation3f(512, 0, 0)).matrix() * scene.pose.cast<float>();
  scene.target.getMatrixXfMap(1, 8, 0).array() += 512;
  scene.source[7].getVector3fMap() << 3e38F, -3e38F, 3e38F;  // The guess makes it infinite.
  detail::GicpPairs pairs(scene.clouds(1), guess);
  const detail::Expansion smooth = pairs.matchAndExpand(Eigen::Matrix4f::Identity());
  EXPECT_EQ(pairs.match(Eigen::Matrix4f::Identity()), scene.source.size() - 1);
  const auto along_x = [](float shift) -> Eigen::Matrix4f {
    return Eigen::Affine3f(Eigen::Translation3f(shift, 0, 0)).matrix();
  };
  const detail::GicpPairs::Cost cost = pairs.costAt(along_x(0.125F));
  const auto smooth_at = [&](int entry, double change) {
    Matrix4d motion = along_x(0.125F).cast<double>();
    motion(entry % 3, entry / 3) += change;
    return smooth.costAt(motion * guess.cast<double>());
  };
  EXPECT_NEAR(cost.value / smooth_at(0, 0), 1, 1e-4);
  for (int entry = 0; entry < 12; ++entry) {
    EXPECT_NEAR(cost.gradient(entry), (smooth_at(entry, 1e-4) - smooth_at(entry, -1e-4)) / 2e-4,
                1e-3 * cost.gradient.col(entry / 3).norm());
  }
  // Floats lie 0.03 mm apart there, or twice that.
  EXPECT_EQ(pairs.costAt(along_x(1e-5F)).value, pairs.costAt(along_x(0)).value);
  EXPECT_NE(pairs.costAt(along_x(4e-5F)).value, pairs.costAt(along_x(0)).value);

  std::vector<Matrix3d> weights(scene.source.size(), Matrix3d::Identity());
  pairs.writeWeights(weights[0].data());
  const Matrix3d turn = scene.pose.topLeftCorner<3, 3>();
  EXPECT_TRUE(weights[8].inverse().isApprox(
      scene.of_target[8] + turn * scene.of_source[8] * turn.transpose(), 1e-4));
  EXPECT_EQ(weights[7], Matrix3d::Identity());
}

TEST_P(PoseCost, OfNdtHasTheDerivativesOfItsDefinition) {
  const Scattered scene;
  const auto defined = [&](const Vector6d& x) {
    double sum = 0;
    for (std::size_t i = 0; i < scene.source.size(); ++i) {
      const Vector3d miss = scene.miss(Scattered::poseOf(x, false), i);
      sum -= std::exp(-0.4 / 2 * miss.dot(scene.of_target[i].inverse() * miss));
    }
    return sum;
  };
  const detail::Expansion cost = scene.cells().costNear(
      *detail::treeOf(detail::pointsOf(scene.source)), Scattered::ndtSettings(1), scene.pose);
  EXPECT_NEAR(cost.costAt(scene.pose) / defined(scene.values), 1, 1e-5);
  Vector6d gradient;
  Matrix6d hessian;
  cost.derive(detail::EulerPose{scene.values, false}, Matrix4d::Identity(), gradient, &hessian);
  expectDerivatives(defined, scene.values, gradient, hessian, 1e-3);
}

TEST(Registration, HasTheSameBitsInSeparateThreads) {
  const auto results = [](int threads) {
    Scattered scene(42);  // Enough to share out the building of a tree.
    const detail::GicpClouds clouds = scene.clouds(threads);
    const detail::Pose16 guess = detail::arrayOf(scene.pose);
    const detail::Pose16 by_ndt =
        runNdt(*clouds.source, scene.cells(), Scattered::ndtSettings(threads), guess).pose;
    findCovariances(*clouds.source, {10, detail::Summing::OfOffsets}, 1e-3,
                    clouds.source_covariances, threads);
    std::vector<Matrix3d> weights(scene.source.size());
    const detail::Pose16 by_gicp =
        runPclGicp(clouds, {2, 1e-6, 1e-6}, {true, 20, 0.01, 0.01, 4, false}, guess,
                   weights[0].data())
            .pose;
    Cloud moved = scene.source;
    movePoints(detail::pointsOf(scene.source), 0, guess, moved.points.data(), threads);
    std::vector<detail::Match> matches(moved.size());
    const std::size_t count = detail::Matcher(clouds.source, threads)
                                  .match(detail::pointsOf(moved), clouds.target, 1, matches.data());
    EXPECT_EQ(count, moved.size());
    return std::tuple(
        by_ndt, by_gicp,
        detail::fitToPoints({detail::pointsOf(moved), clouds.target_points, matches.data(), count},
                            threads));
  };
  EXPECT_EQ(results(1), results(3));
}

}  // namespace
}  // namespace pcl_rms::test
