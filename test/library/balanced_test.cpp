#include <pcl_rms/balanced_sampling.h>

#include <map>

#include "support/clouds.h"

namespace pcl_rms::test {
namespace {

using Balanced = BalancedSampling<Point>;
using Vector6d = Eigen::Matrix<double, 6, 1>;

Shape plane(float noise) { return box(40'000, {-10, -10, -1}, {10, 10, -1 + noise}); }

/// Of radius 6 m about (2, 0), with a floor.
Shape roundRoom() {
  Shape shape;
  Random random(1);
  for (int i = 0; i < 30'000; ++i) {
    const float angle = random(0, 2 * M_PI);
    const float radius = i % 2 == 0 ? 6 : 6 * std::sqrt(random(0, 1));
    shape.push_back(
        {2 + radius * std::cos(angle), radius * std::sin(angle), i % 2 == 0 ? random(-1, 3) : -1});
  }
  return shape;
}

/// The share of the indices that are of points added after `first`.
double shareAfter(const Shape& first, const Indices& indices) {
  return static_cast<double>(without(indices, firstIndices(first.size())).size()) /
         static_cast<double>(indices.size());
}

TEST(BalancedSampling, FindsThatACorridorLeavesItsLengthFree) {
  Balanced sampler;
  sampleOf(sampler, cloudOf(corridor()));
  EXPECT_LT(sampler.getWeakestStrength(), kDegenerateStrength);
  EXPECT_GT(std::abs(sampler.getWeakestDirection()[0]), 0.999);
}

TEST(BalancedSampling, FindsThatARoundRoomLeavesATurnAboutItsMiddleFree) {
  Balanced sampler;
  sampleOf(sampler, cloudOf(roundRoom()));
  EXPECT_LT(sampler.getWeakestStrength(), kDegenerateStrength);
  const Vector6d about_middle = (Vector6d() << 0, -2, 0, 0, 0, 1).finished().normalized();
  EXPECT_GT(std::abs(sampler.getWeakestDirection().dot(about_middle)), 0.999);
}

TEST(BalancedSampling, FindsThatAPlaneLeavesThreeMotionsFree) {
  Balanced sampler;
  sampleOf(sampler, cloudOf(moved(plane(0), {5, 0, 0})));
  const Eigen::Matrix<double, 6, 6> information = sampler.getInformationMatrix();
  const double weight = information(2, 2);
  EXPECT_LT(information(0, 0) + information(1, 1) + information(5, 5), 1e-6 * weight);
  EXPECT_NEAR(information(2, 4) / weight, -5, 0.2);       // The mean of -x.
  EXPECT_NEAR(information(3, 3) / weight, 100.0 / 3, 3);  // The mean of y squared.
  EXPECT_LT(sampler.getWeakestStrength(), 1e-6);
  EXPECT_LT(sampler.getWeakestDirection().segment<3>(2).norm(), 1e-3);
}

TEST(BalancedSampling, FindsNothingWeakInAYardAndNothingAtAllInAnEmptyScan) {
  Balanced sampler;
  EXPECT_EQ(sampler.getWeakestStrength(), 0);
  sampleOf(sampler, cloudOf(yard()));
  EXPECT_GT(sampler.getWeakestStrength(), 0.02);
  sampleOf(sampler, cloudOf({}));
  EXPECT_TRUE(sampler.getInformationMatrix().isZero());
}

TEST(BalancedSampling, JudgesAYardAlikeWithAStrayPatchFarAway) {
  Balanced sampler;
  sampleOf(sampler, cloudOf(yard(1, 20'000)));
  const double strength = sampler.getWeakestStrength();
  const double information = sampler.getInformationMatrix().trace();
  sampleOf(sampler, cloudOf(yard(1, 20'000) + box(300, {1e5F, 0, 0}, {1e5F + 2, 2, 0})));
  EXPECT_GT(sampler.getWeakestStrength(), 0.3 * strength);
  EXPECT_LT(sampler.getInformationMatrix().trace(), 10 * information);
}

/// How many times as large a share of the sample as of the voxels was added to the corridor.
double gainOf(const Shape& added, const Shape& beside = {}) {
  const Shape rest = corridor() + beside;
  Balanced sampler;
  double share = 0;
  for (int count = 360; count < 440; count += 10) {  // One sample has only a handful of them.
    sampler.setNumberOfPoints(count);
    share += shareAfter(rest, sampleOf(sampler, cloudOf(rest + added))) / 8;
  }
  return share / shareAfter(rest, sampler.getVoxelizedIndices());
}

TEST(BalancedSampling, FavoursTheOneSurfaceThatClosesACorridor) {
  EXPECT_GT(gainOf(box(500, {19, -1, -1}, {19, 1, 1})), 1.3) << "the edges gain too";
}

TEST(BalancedSampling, FavoursFoliageALittleAndNoVehicleWhereBothHoldADirection) {
  const Shape vehicle = box(2000, {25, -1.5F, -1.5F}, {25, 1.5F, 2});
  const Shape trees = box(20'000, {-10, 5, -1}, {-5, 9, 3});
  EXPECT_NEAR(gainOf(vehicle, trees), 0.7, 0.4);
  EXPECT_NEAR(gainOf(trees, vehicle), 1.4, 0.3);
}

TEST(BalancedSampling, GivesOneObjectNoLargerPartOfAStarvedDirection) {
  const Shape vehicle = box(2000, {25, -1.5F, -1.5F}, {25, 1.5F, 2});
  const Shape bush = box(2000, {-10, 5, -1}, {-8.5F, 6.5F, 0.5F});
  EXPECT_GT(gainOf(bush, vehicle), 1.15);
  EXPECT_NEAR(gainOf(vehicle, bush) / gainOf(bush, vehicle), 1, 0.25);
}

TEST(BalancedSampling, TakesNoSideOfItsVoxelsInACloudOfRows) {
  Shape rows;
  for (int row = 0; row < 400; ++row) {
    for (int column = 0; column < 400; ++column) {
      rows.push_back({0.05F * (static_cast<float>(column) + 0.5F),
                      0.05F * (static_cast<float>(row) + 0.5F), 1});
    }
  }
  Balanced sampler;
  for (const int count : {625, 1250, 2500}) {
    sampler.setNumberOfPoints(count);
    Eigen::Vector2f offset(0, 0);
    for (const int i : sampleOf(sampler, cloudOf(rows))) {
      offset +=
          Eigen::Vector2f(std::fmod(rows[i][0], 0.4F) - 0.2F, std::fmod(rows[i][1], 0.4F) - 0.2F);
    }
    EXPECT_LT(offset.norm() / count, 0.02) << "the first points lie 0.25 m off the middle";
  }
}

TEST(BalancedSampling, SpreadsItsSampleOverAFullyDegenerateScan) {
  for (const Shape& shape : {plane(0), plane(0.02F), corridor()}) {
    Balanced sampler;
    sampler.setNumberOfPoints(320);
    std::map<std::pair<float, float>, int> counts;
    for (const int i : sampleOf(sampler, cloudOf(shape))) {
      ++counts[{std::floor(shape[i][0] / 5), std::floor(shape[i][1] / 5)}];
    }
    EXPECT_EQ(counts.size(), 16U);
    for (const auto& [cell, count] : counts) {
      EXPECT_GE(count, 5);
      EXPECT_LE(count, 45);
    }
  }
}

}  // namespace
}  // namespace pcl_rms::test
