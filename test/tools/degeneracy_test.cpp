#include <pcl_rms/message.h>
#include <pcl_rms/voxel_sampling.h>

#include "sequence/sequence.h"
#include "support/scenes.h"
#include "support/workbench.h"

namespace pcl_rms::test {
namespace {

double strengthOf(const tools::Scan& scan, float leaf) {
  VoxelSampling<pcl::PCLPointCloud2> sampler;
  sampler.setLeafSize(leaf);
  pcl::PCLPointCloud2 voxels;
  sampleMessage(sampler, scan.cloud, voxels);
  return sampler.getWeakestStrength();
}

TEST(Degeneracy, OneThresholdIsRightForNearlyAllOfAFamilyOfScenes) {
  constexpr int kScenes = 320;
  int right = 0;
  for (int seed = 0; seed < kScenes; ++seed) {
    const LabelledScene scene = labelledScene(seed);
    const double strength = strengthOf(scene.scan, scene.leaf);
    if ((strength < kDegenerateStrength) == scene.degenerate) {
      ++right;
    } else {
      std::printf("wrong: %s, %d beams, leaf %.2f: %g\n", scene.kind.c_str(), scene.beams,
                  scene.leaf, strength);
    }
  }
  EXPECT_GE(right, 0.97 * kScenes);
}

TEST(Degeneracy, TellsAnEndlessCorridorFromAClosedOneAndATunnelFromAHall) {
  const auto strength = [](int beams, const Eigen::Vector3d& size) {
    const Eigen::Vector3d low(-size.x() / 2, -size.y() / 2, -1);
    const tools::Lidar lidar{beams, 1800, 30, 0, 100, 0.02};
    return strengthOf(
        lidar.scan({{tools::Shape::box(low, low + size)}, {}}, tools::Pose::Identity(), 1), 0.3F);
  };
  EXPECT_LT(strength(64, {1e4, 2, 2.5}), kDegenerateStrength);
  EXPECT_GT(strength(64, {60, 2, 2.5}), kDegenerateStrength);
  EXPECT_LT(strength(16, {1e4, 8, 5}), kDegenerateStrength);
  EXPECT_GT(strength(16, {40, 30, 8}), kDegenerateStrength);
}

TEST_F(RealData, NoRealScanIsCalledDegenerate) {
  for (const char* name :
       {"sequences/kitti_00", "sequences/kitti_road", "sequences/nuscenes", "sequences/hilti_room",
        "scans/vlp16.pcd", "scans/vls128.pcd", "scans/hdl32_source.ply",
        "scans/ouster32_organized.pcd", "scans/compressed_double_time.pcd"}) {
    tools::Notes notes;
    const tools::Sequence sequence = tools::openSequence(path("data") / name, {}, notes);
    for (std::size_t i = 0; i < sequence.size(); ++i) {
      const tools::Scan scan = sequence.read(i, notes);
      for (const float leaf : {0.2F, 0.35F, 0.5F}) {
        EXPECT_GT(strengthOf(scan, leaf), kDegenerateStrength) << name << " " << i << " " << leaf;
      }
    }
  }
}

}  // namespace
}  // namespace pcl_rms::test
