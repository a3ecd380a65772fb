#include "sequence/sequence.h"
#include "support/street.h"

namespace pcl_rms::test {
namespace {

using tools::kSecond;
using tools::parseTrajectory;
using tools::Pose;

class GroundTruth : public Street {
 protected:
  GroundTruth() { saveStamped(8, "s"); }

  tools::Sequence scoredBy(const std::string& poses, tools::Stamp offset = 0) {
    write("gt.txt", poses);
    notes.clear();
    tools::Sequence sequence = tools::openSequence(path("s"), {}, notes);
    tools::addGroundTruth(sequence, {path("gt.txt"), "", offset}, notes);
    return sequence;
  }

  /// At 1 m/s and 1 rad/s, a pose every 7 ms.
  static std::string steadyMotion(tools::Stamp from, int count) {
    tools::Trajectory trajectory;
    for (int i = 0; i < count; ++i) {
      trajectory.times.push_back(from + tools::Stamp{7'000'000} * i);
      trajectory.poses.emplace_back(Eigen::Translation3d(0, 0, 0.007 * i) *
                                    Eigen::AngleAxisd(0.007 * i, Eigen::Vector3d::UnitZ()));
    }
    return tools::formatTum(trajectory);
  }

  tools::Notes notes;
};

TEST(Poses, AreReadInEveryFormAndInTheOrderOfTheirHeader) {
  const Pose wanted = Eigen::Translation3d(1, 2, 3) * Eigen::Quaterniond(0.8, 0, 0, 0.6);
  const std::string matrix = "0.28 -0.96 0 1 0.96 0.28 0 2 0 0 1 3";
  const std::string euroc =
      "#timestamp [ns], p_RS_R_x [m], p_RS_R_y [m], p_RS_R_z [m], q_RS_w [], q_RS_x [], q_RS_y [], "
      "q_RS_z [], v_RS_R_x [m s^-1]\n5000000000,1,2,3,0.8,0,0,0.6,9";
  for (const std::string& text :
       std::vector<std::string>{"t,x,y,z,qx,qy,qz,qw\n5,1,2,3,0,0,0.6,0.8",
                                "# time [ns],x,y,z,q_w,q_x,q_y,q_z\n5000000000,1,2,3,0.8,0,0,0.6",
                                euroc, "sec nsec qx qy qz qw tx ty tz\n5 0 0 0 0.6 0.8 1 2 3",
                                "5 " + matrix, "5 " + matrix + " 0 0 0 1"}) {
    const tools::Trajectory read = parseTrajectory(text);
    EXPECT_THAT(read.times, testing::ElementsAre(5 * kSecond)) << text;
    EXPECT_TRUE(read.poses.at(0).isApprox(wanted)) << text;
  }
  EXPECT_TRUE(parseTrajectory("a b c d e f g h i j k l m n o p\n" + matrix + " 0 0 0 1")
                  .poses.at(0)
                  .isApprox(wanted));
  EXPECT_THAT(errorOf([&] { parseTrajectory(matrix + " 1 2 3 1"); }), HasSubstr("not a row-major"));
  EXPECT_THAT(errorOf([] { parseTrajectory("a,b,c,d,e,f,g,h\n5,1,2,3,0,0,0,1"); }),
              HasSubstr("does not name"));
}

TEST_F(GroundTruth, IsInterpolatedAtTheScansTimes) {
  const tools::Sequence sequence = scoredBy(steadyMotion(kStart - 3'000'000, 200));
  ASSERT_EQ(sequence.truth.size(), 8U);
  EXPECT_NEAR(sequence.truth[7].translation().z(), 0.7, 1e-9);
  EXPECT_NEAR(Eigen::AngleAxisd(sequence.truth[7].linear()).angle(), 0.7, 1e-9);

  const tools::Sequence partly = scoredBy(steadyMotion(kStart + 150'000'000, 60));
  EXPECT_EQ(std::pair(partly.first_true, partly.truth.size()),
            (std::pair<std::size_t, std::size_t>(2, 4)));
  EXPECT_THAT(notes, testing::ElementsAre(HasSubstr("only 4 of 8 scans are scored")));
  EXPECT_THAT(output(odometry("s --ground-truth gt.txt --trajectory t.txt; wc -l < t.txt")),
              AllOf(testing::StartsWith("4 scans"), testing::EndsWith("\n8\n")));
}

TEST_F(GroundTruth, AtALowRateGetsANoteWithTheErrorOfItsChords) {
  tools::Trajectory falling;
  for (const tools::Stamp tenths : {0, 4, 8}) {  // At 2 m/s², whose chords are 4 cm off.
    falling.times.push_back(kStart + tenths * kSecond / 10);
    falling.poses.emplace_back(
        Eigen::Translation3d(0.01 * static_cast<double>(tenths * tenths), 0, 0));
  }
  scoredBy(tools::formatTum(falling));
  EXPECT_THAT(notes, testing::ElementsAre(AllOf(HasSubstr("6 of 8 true poses are interpolated"),
                                                HasSubstr("about 0.04 m off"))));
}

TEST_F(GroundTruth, OfOtherTimesIsAnErrorWithBothSpans) {
  const std::string late = steadyMotion(kStart + 500 * kSecond, 8);
  EXPECT_THAT(errorOf([&] { scoredBy(late); }), AllOf(HasSubstr("1700000500.05 to 1700000500.099"),
                                                      HasSubstr("1700000000.05 to 1700000000.75")));
  EXPECT_EQ(scoredBy(steadyMotion(kStart + 500 * kSecond, 200), -500 * kSecond).truth.size(), 8U);
}

TEST_F(GroundTruth, TimedByTheScansNumbersIsMatchedToThem) {
  tools::Trajectory counted = truth(8);
  for (std::size_t i = 0; i < 8; ++i) {
    counted.times[i] = kSecond * static_cast<tools::Stamp>(i);
  }
  EXPECT_TRUE(scoredBy(tools::formatTum(counted)).truth.at(7).isApprox(counted.poses[7]));
  const tools::Sequence sparse = scoredBy("1 1 0 0 0 0 1 0 0 0 0 1 0\n5 1 0 0 8 0 1 0 0 0 0 1 0\n");
  EXPECT_EQ(sparse.first_true, 1U);
  EXPECT_NEAR(sparse.truth.at(3).translation().x(), 6, 1e-12);
}

TEST_F(GroundTruth, OfAnotherFrameGetsAWarningAndOnlyTheAlignedError) {
  const tools::Trajectory right = truth(8);
  const Pose to_camera = tools::parseCalibration("Tr: 0 -1 0 0 0 0 -1 0 1 0 0 0");
  const Pose turn(Eigen::AngleAxisd(1, Eigen::Vector3d::UnitZ()));
  tools::Trajectory positions = right;
  for (Pose& pose : positions.poses) {
    pose = Eigen::Translation3d(turn * pose.translation());
  }
  for (const auto& [poses, cause] :
       {std::pair(tools::formatKitti(tools::changeFrame(right.poses, to_camera)),
                  "as a camera does"),
        {tools::formatKitti(tools::changeFrame(right.poses, turn)), "turned by 57 degrees"},
        {tools::formatTum(positions), "holds no rotations"}}) {
    write("gt.txt", poses);
    const Result result = run(odometry("s --ground-truth gt.txt"));
    EXPECT_THAT(result.err, HasSubstr(cause));
    EXPECT_LT(cell(result.out, "aligned APE RMSE"), 0.03);
    for (const char* row : {"APE RMSE", "RPE RMSE", "rotation", "drift"}) {
      EXPECT_TRUE(std::isnan(cell(result.out, row))) << row;
    }
    EXPECT_THAT(
        run("pcl_rms_pairwise s --ground-truth gt.txt --method rms --pairs 1 --counts 99").err,
        HasSubstr("the ground truth is not used"));
  }
  write("gt.txt", tools::formatTum(right));
  const Result result = run(odometry("s --ground-truth gt.txt"));
  EXPECT_EQ(result.err, "");
  EXPECT_LT(cell(result.out, "rotation"), 0.1);
  EXPECT_LT(cell(result.out, "drift"), 2);
}

TEST_F(GroundTruth, OrAFlagIsNeededForTheCalibrationToApply) {
  write("s/calib.txt", "Tr: 0 -1 0 0 0 0 -1 0 1 0 0 0\n");
  EXPECT_THAT(run(odometry("s --trajectory t.txt")).err, HasSubstr("--calib"));
  EXPECT_NEAR(parseTrajectory(read("t.txt")).poses.at(7).translation().x(),
              truth(8).poses[7].translation().x(), 0.05);
  output(odometry("s --trajectory t.txt --calib s/calib.txt"));
  EXPECT_NEAR(parseTrajectory(read("t.txt")).poses.at(7).translation().z(),
              truth(8).poses[7].translation().x(), 0.05);
}

}  // namespace
}  // namespace pcl_rms::test
