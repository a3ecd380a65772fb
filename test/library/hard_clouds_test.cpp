// Typed clouds that break other PCL filters, for every sampler.

#include "support/every_sampler.h"
#include "support/own_point.h"

namespace pcl_rms::test {
namespace {

TYPED_TEST(EverySampler, SamplesCloudsOfAnyExtent) {
  const auto fine = this->make();
  fine->setLeafSize(0.03F);
  sampleOf(*fine, cloudOf(Shape{{0, 0, 0}, {100, 100, 100}, {0.001F, 0, 0}}));
  EXPECT_EQ(fine->getVoxelizedIndices(), (Indices{0, 1}));

  const auto sampler = this->make();
  const auto usual = static_cast<double>(sampleOf(*sampler, cloudOf(yard())).size());
  Indices voxelized = sampler->getVoxelizedIndices();
  voxelized.push_back(6000);
  for (const float far : {1e7F, 3e38F, -3e38F}) {
    const Indices sample = sampleOf(*sampler, cloudOf(yard() + Shape{{far, far, far}}));
    EXPECT_EQ(sampler->getVoxelizedIndices(), voxelized);
    EXPECT_NEAR(static_cast<double>(sample.size()), usual, 2);
  }
}

TYPED_TEST(EverySampler, IgnoresNanAndInfinityInACloudThatSaysItIsDense) {
  const Shape bad{{NAN, 0, 0}, {0, INFINITY, 0}, {0, 0, -INFINITY}};
  const auto cloud = cloudOf(bad + yard() + bad);
  cloud->is_dense = true;
  Indices sample = sampleOf(*this->make(), cloud);
  for (int& index : sample) {
    index -= 3;
  }
  EXPECT_EQ(sample, this->expected(yard()));
}

TYPED_TEST(EverySampler, GivesAValidResultForTinyAndFeaturelessClouds) {
  Shape line;
  for (int i = 0; i < 50; ++i) {
    line.push_back({10.0F * static_cast<float>(i), 0, 0});
  }
  const auto sampler = this->make(true);
  const bool needs_normals = dynamic_cast<SamplerWithNormals<Point>*>(sampler.get()) != nullptr;
  for (const auto& [shape, voxels] : {std::pair(Shape(), 0U),
                                      {yard(1, 1), 1},
                                      {yard(1, 2), 2},
                                      {yard(1, 9), 9},
                                      {Shape(100, {1, 2, 3}), 1},
                                      {Shape(40, {NAN, NAN, NAN}), 0},
                                      {line, 50}}) {
    const Indices sample = sampleOf(*sampler, cloudOf(shape));
    EXPECT_EQ(sampler->getError(), "");
    EXPECT_EQ(sampler->getVoxelizedIndices().size(), voxels);
    EXPECT_GE(sample.size(), !needs_normals ? voxels : voxels == 9 ? 1 : 0);
    EXPECT_EQ(without(sample, sampler->getVoxelizedIndices()), Indices());
    EXPECT_EQ(*sampler->getRemovedIndices(), without(firstIndices(shape.size()), sample));
  }
}

TEST(Rms, KeepsEveryPointOfAGridOfLonePointsUnlessGivenAMaximum) {
  Shape grid;
  for (int x = 0; x < 60; ++x) {
    for (int y = 0; y < 60; ++y) {
      grid.push_back({static_cast<float>(x), static_cast<float>(y), 0});
    }
  }
  pcl::RMSFilter<Point> rms;
  EXPECT_EQ(sampleOf(rms, cloudOf(grid)).size(), 3600U);
  rms.setMaxPoints(1500);
  EXPECT_EQ(sampleOf(rms, cloudOf(grid)).size(), 1500U);
}

TEST(Voxels, AreCountedOnceOnEitherSideOfTheFurthestThatAKeyHolds) {
  Shape shape;
  for (const float edge : {-2097152.0F, 2097152.0F, -524288.0F, 524288.0F}) {
    for (int quarter = -64; quarter < 64; ++quarter) {
      const float at = edge + 0.25F * static_cast<float>(quarter);
      shape.insert(shape.end(), {{at, 0, 0}, {0, at, 0}, {0, 0, at}, {at, at, at / 4}});
    }
  }
  pcl::RMSFilter<Point> grid;
  grid.setLeafSize(1);
  sampleOf(grid, cloudOf(shape + shape));
  EXPECT_EQ(grid.getVoxelizedIndices().size(), 4U * 4 * 32);
}

TYPED_TEST(EverySampler, MeasuresRangeFromTheSensorAndDropsNoReturns) {
  const auto cloud = cloudOf(Shape{{0, 0, 0}, {3, 4, 0}, {0, 6, 0}, {1, 0, 0}});
  const auto sampler = this->make();
  sampler->setRangeLimits(1, 5);
  sampleOf(*sampler, cloud);
  EXPECT_EQ(sampler->getVoxelizedIndices(), (Indices{1, 3}));
  cloud->sensor_origin_ = {0, 6, 0, 0};
  sampleOf(*sampler, cloud);
  EXPECT_EQ(sampler->getVoxelizedIndices(), (Indices{1}));
  sampler->setSensorOrigin(0, 2, 0);
  sampleOf(*sampler, cloud);
  EXPECT_EQ(sampler->getVoxelizedIndices(), (Indices{0, 1, 2, 3}));
}

TYPED_TEST(EverySampler, KeepsEveryFieldOfAnOwnPointType) {
  const auto cloud = cloudOf<OwnPoint>(yard());
  for (std::size_t i = 0; i < cloud->size(); ++i) {
    (*cloud)[i].ring = static_cast<std::uint16_t>(i);
    (*cloud)[i].time = 1.7e9 + static_cast<double>(i) * 1e-6;
  }
  const Indices sample = this->expected(yard());
  const auto sampler = this->template make<OwnPoint>();
  pcl::PointCloud<OwnPoint> output;
  sampler->setInputCloud(cloud);
  sampler->filter(output);
  ASSERT_EQ(output.size(), sample.size());
  EXPECT_TRUE(
      std::equal(output.begin(), output.end(), sample.begin(), [&](const OwnPoint& p, int i) {
        return p.ring == i && p.time == (*cloud)[i].time && p.z == (*cloud)[i].z;
      }));
}

}  // namespace
}  // namespace pcl_rms::test
