#include "formats/positions.h"
#include "formats/trajectory.h"
#include "registration/features.h"
#include "simulation/worlds.h"
#include "support/workbench.h"

namespace pcl_rms::test {
namespace {

class OdometryCommand : public Workbench {
 protected:
  OdometryCommand() { output("pcl_rms_simulate s --frames 8 --rows 32 --columns 400"); }

  /// How far the file's last position is from the reference's.
  double endError(const std::string& name, const std::string& reference) const {
    const auto end = [&](const std::string& file) -> Eigen::Vector3d {
      return tools::parseTrajectory(read(file)).poses.at(7).translation();
    };
    return (end(name) - end(reference)).norm();
  }
};

TEST_F(OdometryCommand, ComparesWithTheUnsampledRunAndNamesALambda) {
  const std::string table =
      output("pcl_rms_odometry s --lambda 0.004,0.02 --pipeline loam --trajectory t.tum");
  EXPECT_THAT(table, AllOf(HasSubstr("against the unsampled run"), HasSubstr("rms 0.02"),
                           HasSubstr("The largest lambda"), HasSubstr("eigenvalue 6")));
  EXPECT_EQ(tools::parseTrajectory(read("t_rms_0.004.tum")).times.size(), 8U);
}

TEST_F(OdometryCommand, AndEveryOtherToolTakeAnAutomaticLeaf) {
  EXPECT_THAT(output("pcl_rms_odometry s --pipeline gicp --method voxelgrid,balanced --leaf auto "
                     "--count 4"),
              HasSubstr("With your VoxelGrid at the automatic leaf"));
  EXPECT_THAT(output("pcl_rms_pairwise s --pairs 1 --method voxelgrid,rms --leaf auto,0.1,1"),
              HasSubstr("gicp"));
  EXPECT_THAT(run("pcl_rms_sample s/scans/000000.pcd o.pcd --leaf 500").err,
              HasSubstr("--leaf auto"));
  EXPECT_EQ(run("pcl_rms_sample s/scans/000000.pcd o.pcd --leaf auto --annotate").err, "");
}

TEST_F(OdometryCommand, AndTheOthersNoteAFlagThatCannotAct) {
  for (const std::string flag : {"edge-lambda 0.1", "time-offset 1", "trajectory-format tum",
                                 "calib none", "time-field t", "pose-topic p"}) {
    EXPECT_THAT(run("pcl_rms_odometry s --count 2 --pipeline gicp --" + flag).err,
                HasSubstr(flag.substr(0, flag.find(' ')) + " has no effect"));
  }
  EXPECT_THAT(run("pcl_rms_sample s/scans/000000.pcd o.pcd --jobs 2 --extension ply").err,
              AllOf(HasSubstr("--jobs has no effect"), HasSubstr("--extension has no effect")));
  write("far.csv", "x,y,z\n500000.125,2,3\n");
  EXPECT_THAT(output("pcl_rms_sample far.csv o.csv --annotate --coordinates float --origin "
                     "499999,0,1; cat o.csv"),
              HasSubstr("\n1.125,2,2,"));
}

TEST_F(OdometryCommand, AndTheOthersNameACountThatTheDefaultLeafCuts) {
  for (const std::string command :
       {"pcl_rms_sample s/scans/000000.pcd o.pcd --method random --points 9000",
        "pcl_rms_odometry s --count 2 --pipeline gicp --method rms,balanced --points 9000",
        "pcl_rms_pairwise s --pairs 1 --method rms,random --counts 9000 --ground-truth "
        "s/poses.txt"}) {
    EXPECT_EQ(output(command + " 2>&1 | grep -c '9000 were asked for'"), "1\n") << command;
    EXPECT_THAT(run(command + " --leaf 0.4").err, testing::Not(HasSubstr("asked for")));
  }
}

TEST(Rings, OfAnOrganizedCloudAreItsRowsOrItsColumns) {
  tools::World world = tools::makeWorld("hall", 1, 1);
  world.lidar.columns = 90;
  const tools::Scan scan = world.scan(0);
  for (const std::uint32_t width : {90, 16}) {
    std::vector<float> values;
    for (std::size_t i = 0; i < scan.size(); ++i) {
      const Eigen::Vector3f p =
          tools::Positions(scan)[width == 90 ? i : i % 16 * 90 + i / 16].cast<float>();
      values.insert(values.end(), p.data(), p.data() + 3);
    }
    tools::Scan organized = tools::scanOfFloats({"x", "y", "z"}, values);
    organized.cloud.height = organized.cloud.width / width;
    organized.cloud.width = width;
    EXPECT_THAT(tools::findRings(organized, 0, 100),
                AllOf(testing::SizeIs(16), testing::Each(testing::SizeIs(90))));
  }
}

TEST_F(OdometryCommand, TakesTheCamerasPosesWithItsCalibration) {
  write("s/calib.txt", "P0: 7 0 6 0 0 7 1 0 0 0 1 0\nTr: 0 -1 0 0.1 0 0 -1 0.2 1 0 0 0.3\n");
  const tools::Poses lidar = tools::parseTrajectory(read("s/poses.txt")).poses;
  write("camera.txt", tools::formatKitti(
                          tools::changeFrame(lidar, tools::parseCalibration(read("s/calib.txt")))));
  const std::string command =
      "pcl_rms_odometry s/scans --pipeline loam --trajectory t.txt --ground-truth ";
  const std::string errors = " | grep PE";
  const std::string in_lidar_frame = output(command + "s/poses.txt --calib none" + errors);
  EXPECT_LT(endError("t.txt", "s/poses.txt"), 0.1);
  EXPECT_EQ(output(command + "camera.txt" + errors), in_lidar_frame);
  EXPECT_LT(endError("t.txt", "camera.txt"), 0.1);
  EXPECT_GT(endError("camera.txt", "s/poses.txt"), 2);
}

TEST_F(OdometryCommand, ReportsAndBridgesAnEmptyScan) {
  write("s/scans/000005.pcd", "");
  const Result result = run("pcl_rms_odometry s/scans --pipeline loam --trajectory t.txt");
  EXPECT_EQ(result.status, 0);
  EXPECT_THAT(result.err, HasSubstr("000005.pcd is empty"));
  EXPECT_LT(endError("t.txt", "s/poses.txt"), 0.1);
}

TEST_F(OdometryCommand, NamesTheCauseOfEveryRefusal) {
  output("head -n 5 s/poses.txt > short.txt");
  for (const auto& [flags, cause] :
       {std::pair("--ground-truth short.txt", "5 poses, but there are 8 scans"),
        {"--ground-truth s/poses.txt --trajectory s/poses.txt", "would overwrite"},
        {"--pipeline ndt", "valid are: icp, loam"},
        {"--lambda 0.004,x", "bad value for 'lambda'"},
        {"--min-range 9 --max-range 5", "--min-range"}}) {
    EXPECT_THAT(failure(std::string("pcl_rms_odometry s/scans ") + flags), HasSubstr(cause));
  }
}

TEST_F(OdometryCommand, EndsWithWhatIsGainedAndLostAgainstVoxelGrid) {
  output("rm s/scans/00000[4-7].pcd s/poses.txt");  // Later, the weakest of these runs are lost.
  for (const std::string pipeline : {"icp", "loam", "gicp"}) {
    EXPECT_THAT(output("pcl_rms_odometry s --method voxelgrid,voxelgrid-equal,balanced --points "
                       "500 --pipeline " +
                       pipeline + " | tail -n 1"),
                testing::MatchesRegex(
                    "With your VoxelGrid at 0.4 m, .* ms a scan and is .* mm off .*; a VoxelGrid "
                    "grown to [45].. points is .*; balanced is .* times as .* mm off.\n"));
  }
}

TEST_F(OdometryCommand, WritesAReport) {
  if (!installed("gnuplot")) {
    GTEST_SKIP() << "gnuplot is not installed";
  }
  output("pcl_rms_odometry s/scans --method rms,random --ground-truth s/poses.txt --report r");
  EXPECT_EQ(output("cut -d, -f1 r/summary.csv; wc -l < r/frames.csv"), "method\nrms\nrandom\n17\n");
  EXPECT_THAT(read("r/trajectories.svg"), HasSubstr("ground truth"));
  EXPECT_THAT(read("r/along_run.svg"), HasSubstr("compression"));
}

TEST_F(OdometryCommand, PairwisePrintsARowForEachMethodMetricAndCount) {
  EXPECT_EQ(output("pcl_rms_pairwise s --pairs 1 --counts 50,60 | grep -c -e point-to- -e gicp"),
            "45\n");
}

TEST_F(OdometryCommand, PairwiseLosesPairsFromAPoorGuessOnly) {
  const std::string command = "pcl_rms_pairwise s --pairs 2 --counts 500 --method balanced ";
  EXPECT_THAT(output(command + "| grep gicp"), testing::EndsWith("  0 |\n"));
  for (const std::string guess : {"--guess-metres 30", "--guess-degrees 80"}) {
    EXPECT_THAT(output(command + guess + " | grep gicp"), testing::EndsWith(" 100 |\n"));
  }
}

using StudyCommand = Workbench;

TEST_F(StudyCommand, WritesAPageWithAVerdictOnEachClaim) {
  if (!installed("gnuplot")) {
    GTEST_SKIP() << "gnuplot is not installed";
  }
  write("page.md", "Mine\n<!-- claims -->\n| old |\n\nMine too\n");
  output("pcl_rms_study page.md --seeds 1 --frames 2 --jobs 2");
  // One seed is too few for a verdict on two scenes, and enough for one on all.
  EXPECT_THAT(
      read("page.md"),
      AllOf(testing::ContainsRegex("[|] points +[|] +[*][*]0[.]"),
            testing::ContainsRegex("degenerate scenes[ 0-9.|]+within chance"),
            testing::StartsWith("Mine\n<!-- claims -->\n| RMS has"), HasSubstr("|\n\nMine too\n"),
            testing::Not(testing::ContainsRegex("nan|[|] old"))));
  EXPECT_THAT(read("page.svg"), HasSubstr("normal-space"));
  EXPECT_EQ(output("awk -F, '{ print NF }' page.csv | uniq"), "15\n");
}

}  // namespace
}  // namespace pcl_rms::test
