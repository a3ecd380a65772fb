#include <pcl/features/normal_3d.h>
#include <pcl/filters/covariance_sampling.h>
#include <pcl/search/kdtree.h>

#include <map>
#include <pcl/features/impl/normal_3d.hpp>  // Linking pcl_features would bring VTK.

#include "support/every_sampler.h"

namespace pcl_rms::test {
namespace {

using Normals = pcl::PointCloud<pcl::Normal>;

TEST(VoxelSampling, GrowsTheLeafUntilTheSampleFitsAndStaysEven) {
  const auto cloud = cloudOf(box(40'000, {0, 0, 0}, {20, 20, 0}));
  VoxelSampling<Point> voxel;
  EXPECT_EQ(sampleOf(voxel, cloud).size(), 2500U);
  voxel.setMaxPoints(100);
  const Indices sample = sampleOf(voxel, cloud);
  EXPECT_EQ(sample.size(), 100U);
  voxel.setLeafSize(4);
  EXPECT_EQ(sampleOf(voxel, pcl::make_shared<Cloud>(*cloud, sample)).size(), 25U);

  voxel.setLeafSize(0.4F);
  setCount(voxel, 110);
  const Indices filled = sampleOf(voxel, cloud);
  EXPECT_EQ(without(sample, filled), Indices());
  EXPECT_EQ(filled.size(), 110U);
}

TEST(RandomSampling, DrawsEveryVoxelEquallyOftenAndRepeatsForASeed) {
  const auto cloud = cloudOf(box(20, {0, 0, 0}, {1000, 1000, 0}));
  RandomSampling<Point> random;
  random.setNumberOfPoints(5);
  std::map<int, int> draws;
  for (std::uint32_t seed = 0; seed < 4000; ++seed) {
    random.setSeed(seed);
    for (const int index : sampleOf(random, cloud)) {
      ++draws[index];
    }
  }
  ASSERT_EQ(draws.size(), 20U);
  for (const auto& [index, count] : draws) {
    EXPECT_NEAR(count, 1000, 120) << index;
  }
  EXPECT_EQ(sampleOf(random, cloud), sampleOf(random, cloud));
}

/// Ten points each with normals along x, y and z, in that order; the last two have none.
struct ThreeDirections : testing::Test {
  ThreeDirections() {
    for (int i = 0; i < 32; ++i) {
      const float sign = i % 2 == 0 ? 2 : -1;
      cloud->push_back({});
      cloud->back().getVector3fMap() << -5.0F - static_cast<float>(i), -5, -5;
      normals->push_back({i / 10 == 0 ? sign : 0, i / 10 == 1 ? sign : 0, i / 10 == 2 ? sign : 0});
    }
    normals->back().normal_x = NAN;
  }

  Cloud::Ptr cloud = pcl::make_shared<Cloud>();
  Normals::Ptr normals = pcl::make_shared<Normals>();
};

TEST_F(ThreeDirections, NormalSpaceKeepsOnePointACellAndGoesRoundTheCells) {
  NormalSpaceSampling<Point> sampler;
  sampler.setNormals(normals);
  sampler.setAngularResolution(0.1);
  EXPECT_EQ(sampleOf(sampler, cloud), (Indices{0, 10, 20}));
  sampler.setMinPoints(9);
  EXPECT_EQ(sampleOf(sampler, cloud), (Indices{0, 1, 2, 10, 11, 12, 20, 21, 22}));
  sampler.setMinPoints(1000);
  EXPECT_EQ(sampleOf(sampler, cloud), firstIndices(30));
}

TEST_F(ThreeDirections, CovarianceGivesAllValidPointsWhenAskedForTooMany) {
  CovarianceSampling<Point> sampler;
  sampler.setNormals(normals);
  sampler.setMinPoints(1000);
  EXPECT_EQ(sampleOf(sampler, cloud), firstIndices(30));
  EXPECT_GT(sampler.getConditionNumber(), 1e9);  // Nothing resists a turn about the line.
}

TEST_F(ThreeDirections, NormalsMustBeOneForEachPoint) {
  NormalSpaceSampling<Point> sampler;
  sampler.setNormals(normals);
  normals->resize(5);
  sampler.setInputCloud(cloud);
  expectRefusal(sampler, "5 normals for 32 input points");
  sampler.setNormals(nullptr);
  sampleOf(sampler, cloud);
  EXPECT_EQ(sampler.getError(), "");
}

TEST(CovarianceSampling, ChoosesAsPclDoesFromPclsNormals) {
#if PCL_VERSION_COMPARE(<, 1, 13, 0)
  GTEST_SKIP() << "this PCL's own normals may lose digits away from zero, which ours do not";
#endif
  CovarianceSampling<Point> ours;
  ours.setSamplingRatio(0.2);
  const Indices sample = sampleOf(ours, cloudOf(yard()));
  const Indices voxelized = ours.getVoxelizedIndices();

  const auto voxels =
      pcl::make_shared<pcl::PointCloud<pcl::PointXYZ>>(*cloudOf<pcl::PointXYZ>(yard()), voxelized);
  const auto normals = pcl::make_shared<Normals>();
  pcl::NormalEstimation<pcl::PointXYZ, pcl::Normal> estimation;
  estimation.setInputCloud(voxels);
  estimation.setKSearch(10);
  estimation.compute(*normals);
  pcl::CovarianceSampling<pcl::PointXYZ, pcl::Normal> theirs;
  theirs.setNormals(normals);
  theirs.setNumberOfSamples(std::lround(0.2 * static_cast<double>(voxelized.size())));
  Indices chosen = sampleOf(theirs, voxels);
  theirs.setIndices(pcl::make_shared<Indices>(chosen));
  EXPECT_NEAR(ours.getConditionNumber(), theirs.computeConditionNumber(), 1e-3);
  std::sort(chosen.begin(), chosen.end());
  std::transform(chosen.begin(), chosen.end(), chosen.begin(), [&](int i) { return voxelized[i]; });
  EXPECT_EQ(sample, chosen);
}

TEST(SamplerWithNormals, LeavesOutPointsWithTooFewNeighboursInTheRadius) {
  CovarianceSampling<Point> sampler;
  sampler.setSamplingRatio(1);
  sampler.setRadiusSearch(1);
  EXPECT_EQ(sampler.getKSearch(), 0);
  const Indices sample =
      sampleOf(sampler, cloudOf(Shape{{50, 0, 0}} + box(500, {0, 0, 1}, {3, 3, 1})));
  EXPECT_EQ(without(sampler.getVoxelizedIndices(), sample), Indices{0});
  EXPECT_THAT(errorOf([&] { sampler.setKSearch(2); }), HasSubstr("neighbours is 2"));
  EXPECT_THAT(errorOf([&] { sampler.setSamplingRatio(0); }), HasSubstr("ratio is 0"));
}

}  // namespace
}  // namespace pcl_rms::test
