// Odometry under a deadline, on a clock of the tests' own, and the figures that the study makes.

#include "evaluation/estimate.h"
#include "evaluation/report.h"
#include "evaluation/runner.h"
#include "simulation/worlds.h"
#include "support/workbench.h"

namespace pcl_rms::test {
namespace {

tools::Sequence sparseRoad(std::size_t frames) {
  tools::World world = tools::makeWorld("road", 7, frames);
  world.lidar.columns = 400;
  return world.sequence();
}

/// On a computer ten times as slow as one that takes so long for a scan.
tools::Run runLive(const tools::Sequence& sequence, double milliseconds) {
  std::vector<tools::Run> runs{{"balanced", {"balanced", {}}, {"gicp", false}, {}, 10}};
  runs[0].settings.recovers = false;
  runOdometry(sequence, runs, nullptr, [=](const tools::Frame&) { return milliseconds; });
  return runs[0];
}

std::vector<double> latenciesOf(const tools::Run& run) {
  return run.each([](const tools::Frame& f) { return f.dropped ? -1 : std::round(f.latency_ms); });
}

TEST(RealTime, KeepsTheNewestScanWaitingAndDropsTheRest) {
  tools::Sequence sequence = sparseRoad(9);
  EXPECT_THAT(latenciesOf(runLive(sequence, 9)), testing::Each(90));
  const std::vector<double> wanted{240, -1, 280, -1, 320, -1, -1, 260, 400};
  const tools::Run slow = runLive(sequence, 24);
  EXPECT_EQ(latenciesOf(slow), wanted);
  const tools::Measures measures(slow, sequence.truth);
  EXPECT_NEAR(measures.dropped_percent, 400.0 / 9, 1e-9);
  EXPECT_NEAR(measures.latency_ms.mean, 300, 1e-6);
  EXPECT_NEAR(measures.points.mean, 1500, 1e-6);
  tools::Notes notes;
  EXPECT_EQ(verdictOnRealTime({slow}, tools::Reference(sequence, {slow}, notes)),
            "On a computer 10 times as slow, balanced drops 44 % of the scans and has a latency of "
            "300 ms.");

  for (tools::Stamp& stamp : sequence.stamps) {
    stamp *= 3;
  }
  EXPECT_THAT(latenciesOf(runLive(sequence, 24)), testing::Each(240));
  sequence.stamps[4] = sequence.stamps[3];
  EXPECT_THAT(errorOf([&] { runLive(sequence, 24); }), HasSubstr("4 is no later"));
  sequence.stamps.clear();
  EXPECT_EQ(latenciesOf(runLive(sequence, 24)), wanted);
}

TEST(RealTime, PredictsAcrossGapsOfAnyLengthWithOrWithoutTimes) {
  tools::Sequence sequence = sparseRoad(24);  // Over a metre a scan, and gaps of 1 and 2 in turn.
  for (int round = 0; round < 2; ++round, sequence.stamps.clear()) {
    const tools::Run run = runLive(sequence, 24);
    EXPECT_EQ(tools::Measures(run, sequence.truth).slips, 0U);
    EXPECT_LT(tools::Summary(tools::absoluteErrors(run.poses(), sequence.truth)).max, 0.3);
  }
}

using RealTimeCommand = Workbench;

TEST_F(RealTimeCommand, AddsRowsAndAVerdictAndGivesTheReferenceAllItsTime) {
  output("pcl_rms_simulate s --frames 5 --rows 32 --columns 400");
  const std::string command =
      "pcl_rms_odometry s --pipeline gicp --method none,rms --trajectory t.txt --real-time ";
  EXPECT_THAT(output(command + "1e6"),
              AllOf(testing::ContainsRegex("dropped .%. +[|] +60.0 [|] +60.0 [|] +0.0 [|]"),
                    HasSubstr("latency max (ms)"), HasSubstr("rms drops 60 % of the scans")));
  EXPECT_EQ(output("wc -l < t_rms.txt"), "5\n");
  EXPECT_THAT(failure(command + "0"), HasSubstr("--real-time"));
}

TEST(Estimate, IsAMedianWithTheSignTestsInterval) {
  EXPECT_EQ(tools::Estimate({0.5, 0.9, 0.7, 0.6, 0.8}).text(), "**0.70** (0.50–0.90)");
  EXPECT_EQ(tools::Estimate({2, 3, 4, 500}).text(), "3.50");
  EXPECT_EQ(tools::Estimate({0.1, 2, 3, 4, 5, 6, 7, 8, 9, 500}).text(), "*5.50* (2.00–9.00)");
  EXPECT_EQ(tools::Estimate({0.1, 2, 3, 4, 5}).text(), "3.00 (0.10–5.00)");
}

}  // namespace
}  // namespace pcl_rms::test
