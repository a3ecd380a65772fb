#include <pcl/filters/voxel_grid.h>
#include <pcl/search/brute_force.h>
#include <pcl/search/organized.h>
#include <pcl_rms/rms_filter.h>

#include "support/clouds.h"
#include "support/errors.h"
#include "support/oracle.h"

namespace pcl_rms::test {
namespace {

using Rms = pcl::RMSFilter<Point>;
using testing::DoubleNear;
using testing::ElementsAre;
using testing::Pointwise;

// At leaf 0.5 the radius is 1. The points at 0 and 1 are exactly that far apart: no neighbours.
const Shape kByHand{{0, 0, 0}, {0.5F, 0, 0}, {1, 0, 0}, {1.75F, 0, 0}, {9, 0, 0}, {0.25F, 0, 0}};

TEST(Rms, MatchesFlowsBinsOrderAndEntropyWorkedOutByHand) {
  for (const Engine engine : {Engine::Grid, Engine::Pcl}) {
    Rms rms;
    rms.setEngine(engine);
    rms.setLeafSize(0.5F);
    rms.setNumberOfBins(4);
    rms.setLambda(0.8);
    // The rates are 0, 0.347, 0.366 (the peak) and 0.260, the first at or below 0.293.
    EXPECT_EQ(sampleOf(rms, cloudOf(kByHand)), (Indices{0, 2, 3, 4}));
    EXPECT_EQ(rms.getVoxelizedIndices(), (Indices{0, 1, 2, 3, 4}));
    EXPECT_THAT(rms.getFlows(), ElementsAre(0.5F, 0, 0.125F, 0.75F, 0));
    EXPECT_THAT(rms.getBins(), ElementsAre(2, 0, 0, 3, 0));
    EXPECT_THAT(rms.getPickOrder(), ElementsAre(3, 0, 2, 4, 1));  // 4 before 1 by its range.
    const std::vector<double> entropy{0, std::log(2), std::log(3), 1.5 * std::log(2),
                                      std::log(5) - 0.6 * std::log(3)};
    EXPECT_THAT(rms.getEntropyCurve(), Pointwise(DoubleNear(1e-12), entropy));
  }
}

TEST(Rms, StopsWhereTheRateEqualsTheThreshold) {
  Rms rms;
  rms.setNumberOfBins(2);
  rms.setLambda(0.05);  // With two even bins the relative rate is 2 / n.
  EXPECT_EQ(sampleOf(rms, cloudOf(yard())).size(), 40U);
}

TEST(Rms, KeepsAllOrAnEvenStrideWhereNothingTellsPointsApart) {
  Shape isolated;
  Shape pairs;
  for (int i = 0; i < 20; ++i) {
    isolated.push_back({4.0F * static_cast<float>(i), 0, 0});
    pairs.push_back({isolated[i / 2][0], i % 2 == 0 ? 0 : 0.5F, 0});
  }
  for (const Shape& shape : {isolated, pairs}) {
    Rms rms;
    rms.setLambda(1);
    EXPECT_EQ(sampleOf(rms, cloudOf(shape)), firstIndices(20));
    EXPECT_EQ(rms.getPickOrder(), firstIndices(20));
    rms.setMaxPoints(4);
    EXPECT_EQ(sampleOf(rms, cloudOf(shape)), (Indices{0, 5, 10, 15}));
  }
}

Oracle randomSettings(Random& random) {
  Oracle o;
  const float side = random(0.2, 0.8);
  o.leaf = random.below(3) == 0 ? Xyz{side, random(0.05, 0.8), random(0.05, 0.8)}
                                : Xyz{side, side, side};
  o.lambda = random.below(8) == 0 ? 0 : std::pow(10, random(-2.5, 0));
  o.bins = 2 + random.below(20);
  o.sensor = {random(-3, 3), random(-3, 3), 0};
  if (random.below(3) == 0) {
    o.rows = 4 + random.below(30);
    o.columns = 16 + random.below(1000);
    o.fov_degrees = random(10, 90);
  }
  o.min_range = random.below(3) == 0 ? random(0, 4) : o.min_range;
  o.max_range = random.below(3) == 0 ? random(6, 15) : o.max_range;
  o.min_points = random.below(3) == 0 ? random.below(600) : 0;
  o.max_points = random.below(3) == 0 ? o.min_points + 1 + random.below(300) : o.max_points;
  o.output_leaf = random.below(3) == 0 ? random(0.3, 2) : 0;
  return o;
}

Rms filterLike(const Oracle& o) {
  Rms rms;
  rms.setLeafSize(o.leaf[0], o.leaf[1], o.leaf[2]);
  rms.setLambda(o.lambda);
  rms.setNumberOfBins(o.bins);
  rms.setSensorOrigin(o.sensor[0], o.sensor[1], o.sensor[2]);
  if (o.rows != 0) {
    rms.setSensorModel(o.rows, o.columns, o.fov_degrees);
  }
  rms.setRangeLimits(o.min_range, o.max_range);
  rms.setMinPoints(o.min_points);
  rms.setMaxPoints(o.max_points);
  rms.setOutputLeafSize(o.output_leaf);
  return rms;
}

TEST(Rms, BothEnginesMatchTheBruteForceMethodUnderRandomSettings) {
  for (std::uint32_t seed = 0; seed < 80; ++seed) {
    SCOPED_TRACE(seed);
    Random random(seed);
    const Oracle oracle = randomSettings(random);
    const Shape shape = yard(seed, 1 + random.below(seed % 4 == 0 ? 40 : 3000));
    Rms rms = filterLike(oracle);
    const Indices sample = sampleOf(rms, cloudOf(shape));
    const Indices voxelized = oracle.voxelize(shape);
    ASSERT_EQ(rms.getVoxelizedIndices(), voxelized);
    const std::vector<float> flows = rms.getFlows();
    const std::vector<double> wide(flows.begin(), flows.end());
    ASSERT_THAT(wide, Pointwise(DoubleNear(1e-5), oracle.flows(shape, voxelized)));
    // From the same flows, so that no near tie can fall the other way.
    EXPECT_EQ(sample, oracle.pick(shape, voxelized, wide));

    rms.setEngine(Engine::Pcl);
    EXPECT_EQ(sampleOf(rms, cloudOf(shape)), sample);
    EXPECT_EQ(rms.getFlows(), flows);
  }
}

TEST(Rms, EnginesAgreeOnAwkwardShapes) {
  for (const Shape& shape : awkwardShapes()) {
    Rms grid;
    Rms parts;
    parts.setEngine(Engine::Pcl);
    EXPECT_EQ(sampleOf(grid, cloudOf(shape)), sampleOf(parts, cloudOf(shape)));
    EXPECT_EQ(grid.getVoxelizedIndices(), Oracle().voxelize(shape));
    EXPECT_EQ(grid.getVoxelizedIndices(), parts.getVoxelizedIndices());
    EXPECT_EQ(grid.getFlows(), parts.getFlows());
  }
}

TEST(Rms, SumsNeighbourhoodsOfThousandsOfPoints) {
  Oracle oracle;
  oracle.leaf = {0.9F, 0.01F, 0.01F};
  const Shape shape = box(2000, {0, 0, 0}, {0.5F, 0.5F, 0.5F}) + Shape{{1.7F, 0.2F, 0.2F}};
  Rms rms = filterLike(oracle);
  sampleOf(rms, cloudOf(shape));
  EXPECT_THAT(rms.getFlows(),
              Pointwise(DoubleNear(1e-5), oracle.flows(shape, oracle.voxelize(shape))));
}

TEST(Rms, HasTheCellsOfVoxelGrid) {
  pcl::VoxelGrid<Point> grid;
  grid.setLeafSize(0.4F, 0.4F, 0.4F);
  grid.setInputCloud(cloudOf(yard()));
  Cloud centroids;
  grid.filter(centroids);
  Rms rms;
  rms.setLambda(0);
  EXPECT_EQ(sampleOf(rms, cloudOf(yard())).size(), centroids.size());
}

TEST(Rms, UsesTheGivenSearchButNeverACamerasOne) {
  const auto cloud = cloudOf(yard(1, 2000));
  Rms rms;
  const Indices wanted = sampleOf(rms, cloud);
  const auto search = pcl::make_shared<pcl::search::BruteForce<Point>>();
  rms.setSearchMethod(search);
  EXPECT_EQ(rms.getEngine(), Engine::Pcl);
  EXPECT_EQ(sampleOf(rms, cloud), wanted);
  EXPECT_EQ(search->getInputCloud()->size(), rms.getVoxelizedIndices().size());
  const auto camera = pcl::make_shared<pcl::search::OrganizedNeighbor<Point>>();
  EXPECT_THAT(errorOf([&] { rms.setSearchMethod(camera); }), HasSubstr("assumes a camera"));
}

TEST(Rms, DetailsDescribeTheLastRunAlone) {
  Rms rms;
  EXPECT_TRUE(rms.getPickOrder().empty());
  const auto cloud = cloudOf(yard());
  const Indices sample = sampleOf(rms, cloud);
  rms.filter(*cloud);
  rms.setNumberOfBins(3);
  Indices order = rms.getPickOrder();
  EXPECT_EQ(order.size(), rms.getEntropyCurve().size());
  EXPECT_NEAR(rms.getEntropyCurve()[9], std::log(10), 1e-12);
  order.resize(rms.getNumberOfPicks());
  std::sort(order.begin(), order.end());
  EXPECT_EQ(order, sample);
  sampleOf(rms, cloudOf({}));
  EXPECT_EQ(rms.getFlows().size() + rms.getBins().size() + rms.getPickOrder().size() +
                rms.getEntropyCurve().size() + rms.getNumberOfPicks(),
            0U);
}

TEST(Rms, SettersCheckTheirValues) {
  Rms rms;
  EXPECT_EQ(errorOf([&] { rms.setLambda(1.5); }), "lambda is 1.5; the valid range is 0 to 1");
  EXPECT_THAT(errorOf([&] { rms.setNumberOfBins(0); }), HasSubstr("bins is 0"));
  EXPECT_THAT(errorOf([&] { rms.setOutputLeafSize(-1); }), HasSubstr("output leaf size is -1"));
  EXPECT_THAT(errorOf([&] { rms.setSensorModel(1, 1024, 30); }), HasSubstr("rows is 1"));
  EXPECT_THAT(errorOf([&] { rms.setSensorModel(16, 0, 30); }), HasSubstr("columns is 0"));
  EXPECT_THAT(errorOf([&] { rms.setSensorModel(16, 1024, 200); }), HasSubstr("degrees is 200"));
  int rows = 0;
  int columns = 0;
  double fov = 0;
  EXPECT_FALSE(rms.getSensorModel(rows, columns, fov));
  rms.setSensorModel(16, 1024, 30);
  EXPECT_TRUE(rms.getSensorModel(rows, columns, fov));
  EXPECT_EQ(std::tuple(rows, columns, fov), std::tuple(16, 1024, 30.0));
  rms.clearSensorModel();
  EXPECT_FALSE(rms.getSensorModel(rows, columns, fov));
}

}  // namespace
}  // namespace pcl_rms::test
