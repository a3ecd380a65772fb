#include "evaluation/measures.h"
#include "simulation/worlds.h"
#include "support/scans.h"
#include "support/workbench.h"

namespace pcl_rms::test {
namespace {

class AlignCommand : public Workbench {
 protected:
  AlignCommand() {
    world.lidar = {32, 600, 32, -8, 80, 0.01};
    world.poses[1] = world.poses[0] * truth;
    write("a.pcd", formatted(".pcd", world.scan(0)));
    write("b.pcd", formatted(".pcd", world.scan(1)));
  }

  void expectPose(const std::string& printed, const tools::Pose& wanted, double metres = 0.02) {
    const tools::Pose error = wanted.inverse() * tools::parsePose(printed);
    EXPECT_LT(error.translation().norm(), metres) << printed;
    EXPECT_LT(tools::degreesOf(error), 10 * metres) << printed;
  }

  tools::World world = tools::makeWorld("street", 9, 2);
  tools::Pose truth =
      Eigen::Translation3d(3, 1, 0) * Eigen::AngleAxisd(2, Eigen::Vector3d::UnitZ());
};

TEST_F(AlignCommand, FindsAFarPoseAndWritesTheMovedSource) {
  const std::string printed = output("pcl_rms_align a.pcd b.pcd \"it's.pcd\" --compare");
  expectPose(printed, truth);
  EXPECT_THAT(printed, AllOf(HasSubstr("\nfitness: "), HasSubstr("times as fast"),
                             testing::EndsWith("pcl_viewer a.pcd 'it'\\''s.pcd'\n")));
  const tools::Scan source = world.scan(1);
  const tools::Scan moved = parsed(".pcd", read("it's.pcd"));
  ASSERT_EQ(moved.size(), source.size());
  const std::size_t last = source.size() - 1;
  EXPECT_LT((tools::Positions(moved)[last] - truth * tools::Positions(source)[last]).norm(), 0.05);
  EXPECT_EQ(moved.cloud.fields.back().name, "ring");
}

TEST_F(AlignCommand, TakesAClassALeafAndItsOwnOutputAsAGuess) {
  output("pcl_rms_align a.pcd b.pcd > guess.txt");
  for (const std::string name : {"icp", "ndt"}) {
    const std::string printed =
        output("pcl_rms_align a.pcd b.pcd --guess guess.txt --leaf 0.3 --class " + name);
    expectPose(printed, truth, 0.1);
    EXPECT_THAT(printed, HasSubstr("leaf of 0.3\n"));
  }
}

TEST_F(AlignCommand, TurnsNormalsAndResolvesFarCoordinates) {
  tools::Scan far = world.scan(0);
  const Eigen::Translation3d offset(500'000, 5'000'000, 300);
  rewriteCoordinates(far, tools::Field::FLOAT64,
                     [&](const Eigen::Vector3d& p) { return offset * p; });
  write("far.pcd", formatted(".pcd", far));
  output("pcl_rms_sample b.pcd normals.pcd --method voxel --leaf 0.2 --normals");
  expectPose(output("pcl_rms_align far.pcd normals.pcd moved.pcd"), offset * truth, 0.05);
  const auto sum_of_normals = [&](const std::string& name) {
    const tools::Scan scan = parsed(".pcd", read(name));
    const std::size_t place = tools::findField(scan.cloud.fields, "normal_x")->offset;
    Eigen::Vector3d sum = Eigen::Vector3d::Zero();
    for (std::size_t i = 0; i < scan.size(); ++i) {
      Eigen::Vector3f normal;
      std::memcpy(normal.data(), scan.point(i) + place, 3 * sizeof(float));
      sum += normal.allFinite() ? Eigen::Vector3d(normal.cast<double>()) : Eigen::Vector3d::Zero();
    }
    return sum;
  };
  EXPECT_TRUE(
      sum_of_normals("moved.pcd").isApprox(truth.linear() * sum_of_normals("normals.pcd"), 0.005));
  EXPECT_FALSE(sum_of_normals("moved.pcd").isApprox(sum_of_normals("normals.pcd"), 0.02));
}

TEST_F(AlignCommand, NamesTheCauseOfEveryRefusalAndWritesNothing) {
  output("pcl_rms_simulate other.pcd --world hall");
  write("few.csv", "1,2,3\n4,5,6\n");
  for (const auto& [operands, cause] : {std::pair("a.pcd other.pcd out.pcd", "do not fit"),
                                        {"a.pcd few.csv out.pcd", "too few points"},
                                        {"a.pcd b.pcd a.pcd", "would overwrite"},
                                        {"a.pcd b.pcd out.pcd --guess few.csv", "few.csv"},
                                        {"a.pcd", "SOURCE is missing"}}) {
    EXPECT_THAT(failure(std::string("pcl_rms_align ") + operands), HasSubstr(cause));
  }
  EXPECT_FALSE(std::filesystem::exists(path("out.pcd")));
}

}  // namespace
}  // namespace pcl_rms::test
