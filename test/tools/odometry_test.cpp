#include "cli/text.h"
#include "evaluation/pairwise.h"
#include "registration/features.h"
#include "simulation/worlds.h"
#include "support/errors.h"

namespace pcl_rms::tools {
namespace {

using Eigen::Vector3d;
using test::errorOf;
using testing::DoubleNear;
using testing::Each;
using testing::HasSubstr;

Pose poseAt(const Vector3d& position, double yaw = 0) {
  return Eigen::Translation3d(position) * Eigen::AngleAxisd(yaw, Vector3d::UnitZ());
}

TEST(Measures, MatchATrajectoryThatIsTenPercentTooLong) {
  const Poses truth{poseAt({0, 0, 0}), poseAt({1, 0, 0}), poseAt({2, 0, 0})};
  const Poses found{poseAt({0, 0, 0}), poseAt({1.1, 0, 0}), poseAt({2.2, 0, 0})};
  const Summary ape(absoluteErrors(found, truth));
  EXPECT_NEAR(ape.rmse, std::sqrt(0.05 / 3), 1e-12);
  EXPECT_NEAR(ape.mean, 0.1, 1e-12);
  EXPECT_NEAR(ape.max, 0.2, 1e-12);
  EXPECT_NEAR(Summary(alignedErrors(found, truth)).rmse, std::sqrt(0.02 / 3), 1e-12);
  EXPECT_THAT(relativeErrors(found, truth),
              testing::AllOf(testing::SizeIs(2), Each(DoubleNear(0.1, 1e-12))));
}

TEST(Measures, AlignmentForgivesOneWrongTurnAtTheStart) {
  const Poses truth{poseAt({0, 0, 0}), poseAt({1, 0, 0}), poseAt({1, 2, 1}, 1)};
  const Pose turn = poseAt({0, 0, 0}, M_PI / 2);
  const Poses found{truth[0], turn * truth[1], turn * truth[2]};
  EXPECT_NEAR(absoluteErrors(found, truth)[1], std::sqrt(2), 1e-12);
  EXPECT_THAT(alignedErrors(found, truth), Each(DoubleNear(0, 1e-12)));
  EXPECT_NEAR(relativeErrors(found, truth)[1], 0, 1e-12);
}

TEST(Measures, NameTheLargestLambdaNearTheBest) {  // The paper's study.
  EXPECT_EQ(largestGoodLambda({{0.1, 0.31},
                               {0.2, 0.22},
                               {0.3, 0.25},
                               {0.4, 0.24},
                               {0.5, 0.27},
                               {0.7, 0.29},
                               {1, 0.43}}),
            0.5);
}

TEST(Trajectory, RoundTripsInBothForms) {
  const Poses poses{poseAt({1, 2, 3}, 0.5), poseAt({5527515.847, 0, 0}, -3)};
  const Trajectory tum = parseTrajectory("# t x y z qx qy qz qw\n" +
                                         formatTum({poses, {1'700'000'000'100'000'001, 2}}));
  EXPECT_EQ(tum.times, (std::vector<Stamp>{1'700'000'000'100'000'001, 2}));
  for (const Poses& read : {tum.poses, parseTrajectory(formatKitti(poses)).poses}) {
    ASSERT_EQ(read.size(), 2U);
    EXPECT_LT((read[0].matrix() - poses[0].matrix()).norm() +
                  (read[1].matrix() - poses[1].matrix()).norm(),
              1e-12);
  }
  EXPECT_TRUE(parseTrajectory("0 1 2 3 0 0 1 0").poses[0].isApprox(poseAt({1, 2, 3}, M_PI)));
}

TEST(Trajectory, RefusalsNameTheLine) {
  for (const auto& [text, cause] : {std::pair("0 1 2 3 0 0 0 1\n1 2 3", "line 2: 3 numbers"),
                                    {"0 1 2 3 0 0 0 5", "line 1: the four"},
                                    {"1 0 0 0 1 0 0 0 1 5 6 7", "line 1: the matrix"},
                                    {"0 1 2 nan 0 0 0 1", "line 1: 'nan'"}}) {
    EXPECT_THAT(errorOf([bytes = text] { parseTrajectory(bytes); }), HasSubstr(cause));
  }
}

Scene room() { return {{Shape::box({-4, -3, -1.5}, {6, 5, 2})}, {}}; }

TEST(Lidar, HitsTheNearestSurfaceFromItsPose) {
  Scene scene = room();
  scene.obstacles = {Shape::cylinder({1, 3, -2}, 0.5, 5), Shape::sphere({4, 0, 0}, 1)};
  const Scan scan = Lidar{3, 4, 180, 0, 4.5, 0}.scan(scene, poseAt({1, 0, 0}, -M_PI / 4), 1);
  const Positions points(scan);
  EXPECT_NEAR(points[0].z(), 2, 1e-6);
  EXPECT_TRUE(points[4].hasNaN());  // The wall at -x is out of range.
  EXPECT_NEAR(points[5].norm(), 3, 1e-6);
  EXPECT_NEAR(points[6].norm(), 2, 1e-6);
  EXPECT_NEAR(points[7].norm(), 2.5, 1e-6);
  EXPECT_NEAR(points[8].z(), -1.5, 1e-6);
}

TEST(Worlds, AreSeededAndAShortPathIsTheStartOfALongOne) {
  for (const std::string& name : kWorldNames) {
    const World world = makeWorld(name, 1, 2);
    EXPECT_TRUE(world.scan(1).cloud.data == makeWorld(name, 1, 9).scan(1).cloud.data);
    EXPECT_FALSE(world.scan(1).cloud.data == makeWorld(name, 2, 2).scan(1).cloud.data);
  }
}

TEST(Rings, AreTheSameFromAFieldRowsFileOrderOrElevation) {
  const Scan scan = Lidar{16, 360, 30, 0, 50, 0.01}.scan(room(), Pose::Identity(), 1);
  const std::vector<Ring> rings = findRings(scan, 0, 100);
  ASSERT_EQ(rings.size(), 16U);
  Scan bare = scan;
  bare.cloud.fields.pop_back();
  EXPECT_EQ(findRings(bare, 0, 100), rings);
  bare.cloud.width *= std::exchange(bare.cloud.height, 1);
  EXPECT_EQ(findRings(bare, 0, 100), rings);

  std::vector<float> by_columns;
  for (std::size_t i = 0; i < scan.size(); ++i) {
    const Eigen::Vector3f p = Positions(scan)[i % 16 * 360 + i / 16].cast<float>();
    by_columns.insert(by_columns.end(), p.data(), p.data() + 3);
  }
  const std::vector<Ring> found = findRings(scanOfFloats({"x", "y", "z"}, by_columns), 0, 100);
  EXPECT_THAT(found, testing::AllOf(testing::SizeIs(16), Each(testing::SizeIs(360))));
  EXPECT_EQ(found[0][1], 31);
}

TEST(Features, EdgesAreARoomsCorners) {
  const Scan scan = Lidar{16, 720, 16, 0, 50, 0.005}.scan(room(), Pose::Identity(), 1);
  const Features features = findFeatures(scan, 0, 100);
  EXPECT_EQ(features.edges.size(), 4U * 16);
  EXPECT_GT(features.planes.size(), scan.size() * 9 / 10);
  for (const Vector3d& p : Positions(scan).at(features.edges)) {
    EXPECT_LT(std::hypot(std::abs(p.x() - 1) - 5, std::abs(p.y() - 1) - 4), 0.15);
  }
}

TEST(Odometry, FollowsASimulatedStreetInBothPipelines) {
  World world = makeWorld("street", 7, 20);
  world.lidar.columns = 900;
  std::vector<tools::Run> runs;
  for (const char* pipeline : {"icp", "loam"}) {
    for (const char* method : {"none", "rms", "balanced"}) {
      runs.push_back({method, {method, {}}, {pipeline, true}, {}});
    }
    runs.push_back({"rms, map from the sample", {"rms", {}}, {pipeline, false}, {}});
  }
  const Sequence sequence = world.sequence();
  runOdometry(sequence, runs);
  for (const tools::Run& run : runs) {
    const Measures measures(run, sequence.truth);
    // Point-to-point ICP holds on to the rings on flat ground, most of all without a sampler.
    const double icp_bound = run.label == "none" ? 0.4 : 0.15;
    EXPECT_LT(measures.aligned_ape.rmse, run.settings.pipeline == "icp" ? icp_bound : 0.03)
        << run.label;
    EXPECT_GT(measures.eigenvalues[0], 0.01);
  }
}

TEST(Odometry, FollowsInGicpAsWellAsVoxelGridOnlyWithHandedCovariances) {
  World world = makeWorld("street", 7, 16);
  world.lidar.columns = 900;
  std::vector<tools::Run> runs;
  for (const char* method : {"voxelgrid", "voxelgrid-equal", "balanced", "rms", "rms"}) {
    runs.push_back({method, MethodSpec{method, {}}.with("leaf", 0.5), {"gicp", false}, {}});
  }
  runs.back().settings.handed_covariances = false;
  const Sequence sequence = world.sequence();
  runOdometry(sequence, runs);
  const auto error = [&](std::size_t i) {
    return Summary(relativeErrors(runs[i].poses(), sequence.truth, 5)).mean;
  };
  EXPECT_LT(error(2), 1.4 * error(0));
  EXPECT_LT(error(2), 0.35 * error(1));
  EXPECT_LT(error(3), 0.45 * error(4));
  EXPECT_THAT(runs[1].frames[9].points_kept,
              testing::AllOf(testing::Gt(1400U), testing::Le(1500U)));
}

TEST(Measures, GiveRotationErrorAndDriftOverStretchesOf100Metres) {
  Poses truth;
  Poses found;
  for (int i = 0; i <= 300; ++i) {
    truth.push_back(poseAt({1.0 * i, 0, 0}));
    found.push_back(poseAt({1.02 * i, 0, 0}, i == 300 ? M_PI / 18 : 0));
  }
  EXPECT_NEAR(driftPercent(found, truth).value_or(0), 2, 1e-9);
  EXPECT_NEAR(rotationErrors(found, truth).back(), 10, 1e-9);
  EXPECT_FALSE(driftPercent({found[0], found[1]}, {truth[0], truth[0]}));
}

TEST(Pairwise, IsZeroForAllPointsAndMillimetresForASmallSample) {
  PairwiseSettings settings{{150, 1'000'000}, 8, {}};
  World world = makeWorld("corridors", 7, 80);
  world.lidar.columns = 400;
  const auto results = measurePairwise(
      world.sequence(), {{"random", {{"leaf", "0.2"}}}, {"balanced", {{"leaf", "0.2"}}}}, settings);
  ASSERT_EQ(results.size(), 12U);
  EXPECT_GT(results[1].from_all_points.millimetres, 0);
  EXPECT_LT(results[1].from_truth.millimetres, 10);
  EXPECT_EQ(results[2].from_all_points.millimetres, 0);
  EXPECT_LT(results[2].from_truth.millimetres, 10);
}

}  // namespace
}  // namespace pcl_rms::tools
