#include "support/every_sampler.h"

namespace pcl_rms::test {
namespace {

Shape scaled(Shape shape, float factor) {
  for (Xyz& p : shape) {
    p = {p[0] * factor, p[1] * factor, p[2] * factor};
  }
  return shape;
}

class AutomaticLeaf : public testing::Test {
 protected:
  AutomaticLeaf() { sampler.setAutomaticLeaf(); }

  float leafOf(const Shape& shape) {
    sample = sampleOf(sampler, cloudOf(shape));
    EXPECT_EQ(sampler.getError(), "");
    return sampler.getLastLeafSize().x();
  }

  BalancedSampling<Point> sampler;
  Indices sample;
  const Shape scan = yard(1, 60'000, 20);
};

TYPED_TEST(EverySampler, GivesWithAnAutomaticLeafWhatThatLeafGivesWhenSet) {
  const auto sampler = this->make();
  const auto cloud = cloudOf(yard(1, 9000));
  EXPECT_TRUE(sampler->getLastLeafSize().isZero(0));
  sampler->setAutomaticLeaf();
  sampleOf(*sampler, cloudOf(corridor()));  // An earlier cloud leaves no trace.
  const Indices sample = sampleOf(*sampler, cloud);
  const Eigen::Vector3f leaf = sampler->getLastLeafSize();
  EXPECT_NE(leaf, sampler->getLeafSize());
  sampler->setLeafSize(leaf);
  EXPECT_FALSE(sampler->hasAutomaticLeaf());
  EXPECT_EQ(sampleOf(*sampler, cloud), sample);
  EXPECT_EQ(sampler->getLastLeafSize(), leaf);
}

TEST_F(AutomaticLeaf, NeedsNoUnitAndLeavesSomeThousandsOfVoxels) {
  const float leaf = leafOf(scan);
  const Indices in_metres = sample;
  for (const float factor : {1e-4F, 0.004F, 10.0F, 1000.0F}) {
    EXPECT_NEAR(leafOf(scaled(scan, factor)) / (factor * leaf), 1, 0.03) << factor;
    EXPECT_THAT(sampler.getVoxelizedIndices().size(),
                AllOf(testing::Gt(4000U), testing::Lt(12'000U)));
  }
  leafOf(scaled(scan, 1024));
  EXPECT_EQ(sample, in_metres);
}

TEST_F(AutomaticLeaf, IsNotUpsetByStraysNoReturnsAHandOrTheOrder) {
  const float leaf = leafOf(scan);
  Shape sorted = scan;
  std::sort(sorted.begin(), sorted.end());
  for (const Shape& shape : {Shape{{3e38F, 0, 0}, {1e7F, 0, 0}} + scan,
                             Shape(200'000, Xyz{}) + scan, Shape(600'000, Xyz{NAN, 0, 0}) + scan,
                             box(50'000, {0.1F, 0, 0}, {0.11F, 0.1F, 0.1F}) + scan,
                             moved(scan, {3000, 0, 0}), sorted, yard(2, 60'000, 20)}) {
    EXPECT_NEAR(leafOf(shape) / leaf, 1, 0.25) << shape.size();
  }
}

TEST_F(AutomaticLeaf, FollowsTheSceneAndNotTheCount) {
  for (const Shape& whole : {scan, corridor(), yard(3, 30'000, 5)}) {
    const float leaf = leafOf(whole);
    for (const std::size_t step : {3, 4, 10}) {
      Shape thinned;
      for (std::size_t i = 0; i < whole.size(); i += step) {
        thinned.push_back(whole[i]);
      }
      EXPECT_NEAR(leafOf(thinned) / leaf, 1, 0.2) << step;
    }
  }
}

TEST_F(AutomaticLeaf, StaysAboveTheNoiseAndTheSpacing) {
  EXPECT_GT(leafOf(box(100'000, {0, 0, 0}, {1, 1, 0.06F})), 0.03) << "a wall 6 cm thick";
  EXPECT_LT(leafOf(box(100'000, {0, 0, 0}, {1, 1, 0.001F})), 0.02);
  leafOf(box(2500, {0, 0, 0}, {10, 10, 0}));
  EXPECT_TRUE(sampler.getSampleNormals()->is_dense);
}

TEST_F(AutomaticLeaf, SurvivesTinyRepeatedAndAwkwardClouds) {
  const Shape ten = box(10, {0, 0, 0}, {1, 1, 1});
  Shape repeated;
  for (int i = 0; i < 1000; ++i) {
    repeated = std::move(repeated) + ten;
  }
  for (const Shape& shape : {ten, repeated, Shape(100'000, Xyz{NAN, 0, 0}) + ten}) {
    EXPECT_GT(leafOf(shape), 0.01);
    EXPECT_EQ(sample.size(), 10U);
  }
  sampler.setLeafSize(7);  // A leaf from before has no part in it.
  sampler.setAutomaticLeaf();
  for (const Shape& shape : {Shape(), Shape{{1, 2, 3}}, Shape(5000, Xyz{1, 2, 3})}) {
    EXPECT_EQ(leafOf(shape), 0.4F);
  }
  for (const Shape& shape : awkwardShapes()) {
    leafOf(shape);
    EXPECT_GE(sample.size(), 300U) << shape.size();
  }
}

TEST_F(AutomaticLeaf, HeedsItsBoundsTheRangeLimitsAndTheCount) {
  const float unbounded = leafOf(scan);
  sampler.setAutomaticLeaf(0.1F, 0.2F);
  EXPECT_EQ(leafOf(scan), 0.2F);
  EXPECT_EQ(leafOf(scaled(scan, 0.01F)), 0.1F);
  EXPECT_THAT(errorOf([&] { sampler.setAutomaticLeaf(2, 1); }),
              HasSubstr("greatest leaf size is 1"));
  sampler.setAutomaticLeaf();
  sampler.setNumberOfPoints(20'000);
  leafOf(scan);
  EXPECT_EQ(sample.size(), 20'000U);
  sampler.setNumberOfPoints(1500);
  sampler.setRangeLimits(0, 8);
  EXPECT_LT(leafOf(scan), 0.6 * unbounded);
}

TEST_F(AutomaticLeaf, IsAKeyOfTheFactoryAndTheSameInBothEngines) {
  const auto made = asSampler(makeSampler<Point>("rms", {{"leaf", "auto"}}));
  EXPECT_EQ(
      sampleOf(*made, cloudOf(scan)),
      sampleOf(*makeSampler<Point>("rms", {{"leaf", "auto"}, {"engine", "pcl"}}), cloudOf(scan)));
  EXPECT_EQ(made->getLastLeafSize().x(), leafOf(scan));
  const auto bounded = asSampler(makeSampler<Point>("voxel", {{"leaf", "auto,0.1,0.2"}}));
  sampleOf(*bounded, cloudOf(scan));
  EXPECT_EQ(bounded->getLastLeafSize().x(), 0.2F);
  EXPECT_THAT(errorOf([] {
                makeSampler<Point>("voxel", {{"leaf", "auto,1"}});
              }),
              HasSubstr("'leaf'"));
}

}  // namespace
}  // namespace pcl_rms::test
