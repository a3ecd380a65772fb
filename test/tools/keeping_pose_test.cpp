// Poor guesses, starts at speed, traffic, and runs that are lost.

#include "evaluation/runner.h"
#include "support/street.h"

namespace pcl_rms::test {
namespace {

/// GICP with `balanced` at three counts, with no search after the first step.
std::vector<tools::Run> balancedRuns(const tools::Sequence& sequence) {
  std::vector<tools::Run> runs;
  for (const int count : {1300, 1500, 1700}) {
    runs.push_back({"",
                    tools::MethodSpec{"balanced", {}}.with("leaf", 0.5).withCount(count),
                    {"gicp", false},
                    {}});
    runs.back().settings.recovers = false;
  }
  runOdometry(sequence, runs);
  return runs;
}

TEST(Slips, AreTheStepsThatAreOver25CentimetresOff) {
  const auto along = [](std::initializer_list<double> xs) {
    tools::Poses poses;
    for (const double x : xs) {
      poses.emplace_back(Eigen::Translation3d(x, 0, 0));
    }
    return poses;
  };
  EXPECT_EQ(tools::countSlips(along({0, 1.24, 2.5, 3.5, 3.5}), along({0, 1, 2, 3, 4})), 2U);
}

TEST(KeepsThePose, OnARoadFromAStartAtSpeedAndInTraffic) {
  for (const bool traffic : {false, true}) {
    tools::World world = tools::makeWorld("road", 7, 20);
    if (traffic) {
      world.addTraffic();
    }
    const tools::Sequence sequence = world.sequence();
    for (const tools::Run& run : balancedRuns(sequence)) {
      EXPECT_EQ(tools::countSlips(run.poses(), sequence.truth), 0U) << traffic;
    }
  }
}

TEST(KeepsThePose, InAClimbPastLedgesOnceTheFloorIsOutOfView) {
  const tools::Sequence sequence = tools::makeWorld("hall", 7, 130).sequence().part(90, 40);
  for (const tools::Run& run : balancedRuns(sequence)) {
    EXPECT_NEAR(run.frames.back().pose(2, 3), sequence.truth.back()(2, 3), 1) << "of 4.4 m";
  }
}

TEST(KeepsThePose, FromAYardUpTheStairsInEveryPipelineThatFollowsTheLeaf) {
  tools::World world = tools::makeWorld("stairs", 7, 330);
  const tools::MethodSpec automatic{"balanced", {{"leaf", "auto"}}};
  const auto run_on = [&](const tools::Sequence& sequence, const std::string& pipeline) {
    std::vector<tools::Run> runs{{"", automatic, {pipeline, pipeline != "gicp"}, {}}};
    runs[0].settings.map_follows = automatic;
    runOdometry(sequence, runs);
    EXPECT_LT(tools::Measures(runs[0], sequence.truth).aligned_ape.rmse,
              pipeline == "gicp" ? 0.03 : 0.5)
        << pipeline;
    EXPECT_GT(runs[0].frames.front().map_voxel, 0.45) << pipeline;
    EXPECT_NEAR(runs[0].frames.back().map_voxel, 0.38, 0.03) << pipeline;
  };
  run_on(world.sequence().part(60, 270), "gicp");
  world.lidar = {32, 500, 70, 0, 40, 0.01};
  for (const char* pipeline : {"loam", "icp"}) {
    run_on(world.sequence().part(145, 30), pipeline);
  }
}

TEST(Mid360, FillsItsFieldAndDoesNotRepeat) {
  tools::World world = tools::makeWorld("stairs", 7, 300);
  const tools::Scan first = world.scan(290);
  const tools::Scan second = world.scan(291);
  ASSERT_EQ(first.size(), 20'000U);
  Eigen::AlignedBox1d degrees;
  for (std::size_t i = 0; i < first.size(); ++i) {
    const Eigen::Vector3d beam = tools::Positions(first)[i].normalized();
    if (const double cosine = beam.dot(tools::Positions(second)[i].normalized());
        !std::isnan(cosine)) {
      degrees.extend(Eigen::Matrix<double, 1, 1>(std::asin(beam.z()) * 180 / M_PI));
      ASSERT_LT(cosine, 0.999);
    }
  }
  EXPECT_NEAR(degrees.min()[0], -7, 0.1);
  EXPECT_NEAR(degrees.max()[0], 52, 0.1);
}

class LostRuns : public Street {
 protected:
  LostRuns() {
    world = tools::makeWorld("street", 5, 40);
    world.lidar = {24, 500, 32, -8, 80, 0.01};
  }

  /// Saves these frames as a sequence with its poses, and returns the poses.
  tools::Poses saveFrames(const std::vector<std::size_t>& frames) const {
    tools::Poses poses;
    for (const std::size_t frame : frames) {
      write("s/" + std::to_string(poses.size()) + ".pcd", formatted(".pcd", world.scan(frame)));
      poses.push_back(world.poses[frame]);
    }
    poses = tools::fromFirst(poses);
    write("truth.txt", tools::formatKitti(poses));
    return poses;
  }
};

TEST_F(LostRuns, AreAvoidedByASearchAtTheStartAndAfterAGap) {
  const tools::Poses truth = saveFrames({15, 18, 21, 24, 32, 35, 38});
  const Result result = run(odometry("s --method voxelgrid,balanced --trajectory t.txt"));
  EXPECT_THAT(result.err, testing::Not(HasSubstr("lost")));
  EXPECT_THAT(result.out, HasSubstr("With your VoxelGrid"));
  EXPECT_EQ(tools::countSlips(tools::parseTrajectory(read("t_balanced.txt")).poses, truth), 0U);
}

TEST_F(LostRuns, AreNamedWithTheirScanAndLeftOutOfTheVerdict) {
  saveFrames({10, 11, 12, 13, 14, 15, 16, 17, 18, 19});
  const Result result =
      run(odometry("s --method voxelgrid,voxel,random --points 25 --ground-truth truth.txt"));
  EXPECT_THAT(result.err, AllOf(testing::ContainsRegex("random lost track at [1-9].pcd"),
                                testing::Not(HasSubstr("voxel lost"))));
  EXPECT_THAT(result.out, AllOf(HasSubstr("; voxel is"), testing::Not(HasSubstr("random is"))));
}

TEST_F(LostRuns, IncludeTheReferenceWhichLeavesNoVerdict) {
  // Point-to-point ICP locks on to the rings that a few beams draw on a road.
  output("pcl_rms_simulate s --world road --traffic --frames 6 --rows 14 --columns 500 --seed 2");
  const Result result = run("pcl_rms_odometry s --method voxelgrid,balanced");
  EXPECT_EQ(result.status, 0);
  EXPECT_THAT(result.err,
              testing::ContainsRegex("reference.* lost track at 00000[1-3].pcd.*--pipeline gicp"));
  EXPECT_THAT(result.out, testing::Not(HasSubstr("With your VoxelGrid")));
}

}  // namespace
}  // namespace pcl_rms::test
