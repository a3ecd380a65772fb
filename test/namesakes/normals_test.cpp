#include <pcl/search/brute_force.h>
#include <pcl_rms/normal_3d_omp.h>

#include "namesakes/cases.h"
#include "support/errors.h"

namespace pcl_rms::test {
namespace {

using Normals = pcl::PointCloud<pcl::Normal>;
using PlainNormals = pcl::NormalEstimation<Point, pcl::Normal>;

Normals normalsBy(PlainNormals& estimation) {
  Normals normals(3, 1);
  estimation.compute(normals);
  return normals;
}

/// Where a patch's two least axes are alike, rounding alone turns a normal.
template <typename Points>
void expectAlike(const Points& found, const Points& wanted, double share_apart = 0.01) {
  ASSERT_EQ(std::tie(found.width, found.height, found.is_dense, found.header.frame_id),
            std::tie(wanted.width, wanted.height, wanted.is_dense, wanted.header.frame_id));
  int apart = 0;
  for (std::size_t i = 0; i < wanted.size(); ++i) {
    ASSERT_EQ(std::isnan(found[i].curvature), std::isnan(wanted[i].curvature)) << i;
    if (!std::isnan(wanted[i].curvature)) {
      EXPECT_NEAR(found[i].curvature, wanted[i].curvature, 1e-3) << i;
      const float gap = (found[i].getNormalVector3fMap() - wanted[i].getNormalVector3fMap()).norm();
      // Before 1.12.1, PCL's covariances lose digits away from zero.
      apart += gap < (PCL_VERSION_COMPARE(>=, 1, 12, 1) ? 2e-3 : 2e-2) ? 0 : 1;
    }
  }
  EXPECT_LE(apart, share_apart * static_cast<double>(wanted.size()));
}

TEST(NormalEstimation, GivesPclsNormalsForAnySurfaceIndicesAndViewpoint) {
  for (std::uint32_t seed = 1; seed < 2 * kCases; ++seed) {
    SCOPED_TRACE(seed);
    // Lattices and repeated points have ties for the last neighbour, and patches with no least
    // axis.
    const bool has_ties = seed % 8 == 1 || seed % 8 == 2;
    const auto run = [&](PlainNormals&& estimation) {
      Case<Point> given(seed);
      given.setOn(estimation);
      has_ties || given.chance(2)
          ? estimation.setRadiusSearch(0.25 * (2 + given.random.below(6)))
          : estimation.setKSearch(given.chance(8) ? 2 : 5 + given.random.below(40));
      if (given.chance(3)) {
        estimation.setSearchSurface(cloudOf(box(900, {-4, -4, 0}, {4, 4, 0.1F})));
      }
      if (given.chance(2)) {
        estimation.setViewPoint(1, -20, -30);
      }
      if (given.chance(2)) {
        estimation.setSearchMethod(pcl::make_shared<pcl::search::KdTree<Point>>());
      }
      return normalsBy(estimation);
    };
    if (seed % 32 != 0) {
      const Normals wanted = run(PlainNormals());
      expectAlike(run(NormalEstimation<Point, pcl::Normal>()), wanted, has_ties ? 1 : 0.02);
      expectAlike(run(NormalEstimationOMP<Point, pcl::Normal>(3)), wanted, has_ties ? 1 : 0.02);
    }
  }
}

TEST(NormalEstimation, GivesPclsNormalsInADepthImageAndInPlace) {
  for (const int k : {0, 15}) {
    const auto run = [&](pcl::NormalEstimation<pcl::PointNormal, pcl::PointNormal>&& estimation,
                         bool in_place) {
      const auto image = depthImage<pcl::PointNormal>();
      estimation.setKSearch(k);
      estimation.setRadiusSearch(k == 0 ? 0.1 : 0);
      estimation.setInputCloud(in_place ? image : image->makeShared());
      estimation.compute(*image);
      return *image;
    };
    // In place, PCL marks its input as dense, and then searches for NaN.
    expectAlike(run(NormalEstimation<pcl::PointNormal, pcl::PointNormal>(), true), run({}, false));
  }
}

TEST(NormalEstimation, HeedsTheUsersSearchAndItsIndices) {
  struct Lifting : pcl::search::BruteForce<Point> {
    using BruteForce::nearestKSearch;
    int nearestKSearch(const Point& point, int k, Indices& indices,
                       std::vector<float>& squares) const override {
      Point lifted = point;
      lifted.z += 1;
      return BruteForce::nearestKSearch(lifted, k, indices, squares);
    }
  };
  const Cloud::Ptr cloud = cloudOf(yard(1, 600));
  const auto partial = pcl::make_shared<pcl::search::KdTree<Point>>();
  partial->setInputCloud(cloud, pcl::make_shared<Indices>(firstIndices(300)));
  for (const auto& search :
       std::vector<pcl::search::Search<Point>::Ptr>{pcl::make_shared<Lifting>(), partial}) {
    const auto run = [&](PlainNormals&& estimation) {
      estimation.setKSearch(12);
      estimation.setSearchMethod(search);
      estimation.setInputCloud(cloud);
      return normalsBy(estimation);
    };
    expectAlike(run(NormalEstimationOMP<Point, pcl::Normal>(1)), run(PlainNormals()));
  }
}

TEST(NormalEstimation, TakesNanInADenseCloudAndNamesABadIndex) {
  NormalEstimation<Point, pcl::Normal> estimation;
  estimation.setKSearch(8);
  estimation.setInputCloud(cloudOf(box(99, {0, 0, -1}, {1, 1, -1}) + Shape{{0, NAN, 0}}));
  const Normals normals = normalsBy(estimation);
  EXPECT_FALSE(normals.is_dense);
  EXPECT_FLOAT_EQ(normals.at(98).normal_z, 1);
  EXPECT_TRUE(std::isnan(normals.at(99).normal_z));
  estimation.setIndices(pcl::make_shared<Indices>(Indices{100}));
  EXPECT_THAT(messagesOf([&] { EXPECT_TRUE(normalsBy(estimation).empty()); }),
              HasSubstr("outside the cloud"));
}

}  // namespace
}  // namespace pcl_rms::test
