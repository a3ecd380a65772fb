#include "registration/sweep.h"
#include "support/street.h"

namespace pcl_rms::test {
namespace {

/// Scans of a car that is at speed from the first, each skewed by its motion.
class Deskew : public Street {
 protected:
  static constexpr std::size_t kFirst = 20;

  Deskew() {
    world = tools::makeWorld("street", 5, kFirst + 12);
    world.lidar = {24, 360, 32, -8, 80, 0.002};
    write("gt.txt",
          tools::formatTum({{world.poses.begin() + kFirst, world.poses.end()}, truth(12).times}));
  }

  /// The part of the turn up to `most`, with every `stray`th time seconds off.
  void saveSkewed(const std::string& name, std::size_t frame, double most = 1,
                  std::size_t stray = 0) {
    const tools::Pose step =
        world.poses[kFirst + frame].inverse() * world.poses[kFirst + frame + 1];
    const tools::Scan scan = world.scan(kFirst + frame);
    std::vector<float> values;
    for (std::size_t i = 0; i < scan.size(); ++i) {
      const Eigen::Vector3d p = tools::Positions(scan)[i];
      if (const double share = std::atan2(p.y(), p.x()) / (2 * M_PI) + 0.5; share <= most) {
        const Eigen::Vector3f seen = (tools::shareOf(step, share).inverse() * p).cast<float>();
        const double time = stray != 0 && i % stray == 0 ? 4.295 : 0.1 * share;
        values.insert(values.end(), {seen.x(), seen.y(), seen.z(), static_cast<float>(time)});
      }
    }
    write(name, formatted(".pcd", tools::scanOfFloats({"x", "y", "z", "time"}, values)));
  }

  static std::string stamped(std::size_t frame) {
    return "s/" + tools::paddedStamp(stampOf(frame)) + ".pcd";
  }

  double errorWith(const std::string& flags) {
    const Result result = run(odometry("s --method none --ground-truth gt.txt " + flags));
    warnings = result.err;
    return cell(result.out, "APE RMSE");
  }

  std::string warnings;
};

TEST_F(Deskew, IsHintedAtAndHelpsFromAStartAtSpeedDespiteStrayTimesAndADroppedScan) {
  for (const std::size_t frame : {0, 1, 2, 3, 5, 6, 7, 8}) {
    saveSkewed(stamped(frame), frame, 1, frame % 2 == 0 ? 97 : 0);
  }
  const double skewed = errorWith("");
  EXPECT_THAT(warnings, HasSubstr("--deskew"));
  EXPECT_LT(errorWith("--deskew"), skewed);
  EXPECT_EQ(warnings, "");
}

TEST_F(Deskew, NamesAScanWhoseTimesAreOfNoUseAndRefusesIfAllAre) {
  for (std::size_t frame = 0; frame < 4; ++frame) {
    saveSkewed(stamped(frame), frame, 1, frame == 0 ? 1 : 0);
  }
  EXPECT_LT(errorWith("--deskew"), 0.3);
  EXPECT_THAT(warnings,
              testing::ContainsRegex("050000000.pcd is not deskewed.*'time' is all 4.29"));
  saveSkewed(stamped(1), 1, 1, 1);
  EXPECT_THAT(failure(odometry("s --deskew --count 2")), HasSubstr("no scan could be deskewed"));
  EXPECT_THAT(failure(odometry("s --deskew --time-field t")), HasSubstr("needs the points' times"));
}

TEST_F(Deskew, TakesAPartOfATurnForThatPartOfTheInterval) {
  for (std::size_t frame = 0; frame < 6; ++frame) {
    saveSkewed(stamped(frame), frame, 0.4);
    saveSkewed("numbered/" + std::to_string(frame) + ".pcd", frame, 0.4);
  }
  const auto end = [&](const std::string& folder) -> Eigen::Vector3d {
    warnings = run(odometry(folder + " --deskew --method none --trajectory t.txt")).err;
    return tools::parseTrajectory(read("t.txt")).poses.at(5).translation();
  };
  const Eigen::Vector3d by_stamps = end("s");
  EXPECT_LT((end("numbered") - by_stamps).norm(), 0.02);
  EXPECT_THAT(warnings, HasSubstr("only part of a turn"));
}

}  // namespace
}  // namespace pcl_rms::test
