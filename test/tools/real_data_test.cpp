#include "evaluation/runner.h"
#include "sequence/sequence.h"
#include "support/clouds.h"
#include "support/scans.h"
#include "support/workbench.h"

namespace pcl_rms::test {
namespace {

Indices indicesIn(const std::string& text) {
  std::istringstream lines(text);
  return {std::istream_iterator<int>(lines), std::istream_iterator<int>()};
}

TEST_F(RealData, BothEnginesGiveTheExpectedPoints) {
  for (const auto& [expected, input] :
       {std::pair("hdl32_source.txt", "scans/hdl32_source.ply"),
        {"hdl32_source_sensor.txt", "scans/hdl32_source.ply --sensor 32,2170,41.33"},
        {"kitti_00_000000.txt", "sequences/kitti_00/scans/000000.pcd"},
        {"nuscenes_000000.txt", "sequences/nuscenes/scans/000000.pcd"}}) {
    const std::string command = std::string("pcl_rms_sample data/") + input + " out.pcd --indices ";
    output(command + "grid.txt");
    output(command + "pcl.txt --engine pcl && cmp grid.txt pcl.txt");
    EXPECT_GE(overlap(indicesIn(read("grid.txt")),
                      indicesIn(read(std::string("data/expected/") + expected))),
              0.99)
        << expected;
  }
}

TEST_F(RealData, EveryScanButLasIsSampledAndKeepsItsValues) {
  const Result result = run("pcl_rms_sample data/scans out --jobs 2 --extension all");
  EXPECT_EQ(result.status, 0);
  EXPECT_THAT(result.err, HasSubstr("skipped survey.las"));
  for (const auto& entry : std::filesystem::directory_iterator(path("out"))) {
    const std::string name = entry.path().filename();
    const tools::Scan scan = parsed(name, read("data/scans/" + name));
    EXPECT_GT(parsed(name, read("out/" + name)).size(), 0U) << name;
    EXPECT_TRUE(content(name, formatted(name, scan)) == formatted(".csv", scan)) << name;
  }
}

TEST_F(RealData, KeepsThePoseOverAJumpInASmallRoomWithTheAutomaticLeaf) {
  const tools::Sequence sequence = tools::openWithPoses(path("data/sequences/hilti_room"));
  const tools::MethodSpec automatic{"balanced", {{"leaf", "auto"}}};
  std::vector<tools::Run> runs;
  for (const int count : {1300, 1500, 1700}) {
    runs.push_back({"", automatic.withCount(count), {"gicp", false}, {}});
    runs.back().settings.map_follows = automatic;
    runs.back().settings.recovers = false;
  }
  tools::runOdometry(sequence, runs);
  for (const tools::Run& run : runs) {
    EXPECT_LT(tools::Measures(run, sequence.truth).aligned_ape.rmse, 0.06);
  }
}

// The figures are KISS-ICP's own on these scans: aligned APE and RPE, as RMSE in metres.
TEST_F(RealData, OdometryOnKittiIsNearKissIcps) {
  const tools::Sequence sequence = tools::openWithPoses(path("data/sequences/kitti_00"));
  std::vector<tools::Run> runs{{"", {"none", {}}, {"icp", true, 1, 2.5}, {}},
                               {"", {"rms", {}}, {"icp", false, 1, 2.5}, {}},
                               {"", {"rms", {}}, {"icp", true, 1, 2.5}, {}},
                               {"", {"rms", {}}, {"loam", true, 1, 2.5}, {}}};
  tools::runOdometry(sequence, runs);
  const std::array<std::pair<double, double>, 3> kiss{
      {{0.034, 0.020}, {0.038, 0.027}, {0.032, 0.020}}};
  for (std::size_t i = 0; i < kiss.size(); ++i) {
    const tools::Measures measures(runs[i], sequence.truth);
    EXPECT_LT(measures.aligned_ape.rmse, 1.3 * kiss[i].first) << i;
    EXPECT_LT(measures.rpe.rmse, 1.3 * kiss[i].second) << i;
  }
  EXPECT_LT(tools::Measures(runs[3], sequence.truth).aligned_ape.rmse, 0.1);
}

}  // namespace
}  // namespace pcl_rms::test
