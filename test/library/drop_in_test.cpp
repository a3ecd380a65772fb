// The calling styles of SLAM code. Each .inc is a block of docs/integration.md.

#include <pcl/filters/crop_box.h>
#include <pcl/filters/statistical_outlier_removal.h>
#include <pcl_rms/points.h>
#include <pcl_rms/sampler_factory.h>

#include "support/clouds.h"
#include "support/errors.h"
#include "support/own_point.h"

namespace pcl_rms::test {
namespace {

class DropIn : public testing::Test {
 protected:
  Cloud::Ptr scan = cloudOf(yard());
  Cloud::Ptr sample = pcl::make_shared<Cloud>();
  /// The cloud has fewer voxels at this leaf than RMS would keep, so the count tells the leaf.
  static constexpr float kLeaf = 2;
  std::size_t voxels = sampleOf(*makeSampler<Point>("voxel", {{"leaf", "2"}}), scan).size();
};

TEST_F(DropIn, InAChainByIndicesWithEverySampler) {
  pcl::CropBox<Point> crop_box;
  crop_box.setMin({-6, -6, -6, 1});
  crop_box.setMax({9, 9, 9, 1});
  crop_box.setInputCloud(scan);
  const auto cropped = pcl::make_shared<Cloud>();
  crop_box.filter(*cropped);
  pcl::StatisticalOutlierRemoval<Point> outlier_removal;
  outlier_removal.setMeanK(8);
  outlier_removal.setStddevMulThresh(1);
  outlier_removal.setInputCloud(scan);
  for (const char* name : {"rms", "voxel", "normal-space", "covariance", "random", "balanced"}) {
    const auto sampler = makeSampler<Point>(name);
    pcl::FilterIndices<Point>& filter = *sampler;
#include "snippets/by_indices.inc"
    EXPECT_GT(indices->size(), cropped->size() / 2);
    EXPECT_LT(indices->size(), cropped->size());
    const auto clean = pcl::make_shared<Cloud>(*scan, *indices);
    EXPECT_EQ(sample->size(), sampleOf(*makeSampler<Point>(name), clean).size());
  }
}

namespace fast_lio {
using PointType = pcl::PointXYZINormal;
#include "snippets/fast_lio.inc"
}  // namespace fast_lio

TEST_F(DropIn, AsFastLiosGlobal) {
  using fast_lio::downSizeFilterSurf;
  const double side = 0.4;
  // NOLINTNEXTLINE(bugprone-narrowing-conversions): FAST-LIO passes doubles
  downSizeFilterSurf.setLeafSize(side, side, side);
#include "snippets/fast_lio_points.inc"
  EXPECT_EQ(sampleOf(downSizeFilterSurf, cloudOf<fast_lio::PointType>(yard(1, 60'000, 5))).size(),
            1500U);
  double filter_size_map_min = 0.5;
  struct {
    // NOLINTNEXTLINE(readability-identifier-naming): FAST-LIO's name
    void set_downsample_param(double given) { voxel = given; }
    double voxel = 0;
  } ikdtree;
#include "snippets/fast_lio_map.inc"
  EXPECT_NEAR(ikdtree.voxel, 0.3, 0.01);
}

TEST_F(DropIn, AsHdlGraphSlamsPointer) {
  using PointT = Point;
  const std::string downsample_method = "rms";
#include "snippets/by_name.inc"
  downsample_filter->setInputCloud(scan);
  Indices kept;
  dynamic_cast<Sampler<Point>&>(*downsample_filter).filter(kept);
  downsample_filter->filter(*sample);
  EXPECT_EQ(sample->size(), kept.size());
  EXPECT_EQ(kept, sampleOf(*makeSampler<Point>("rms", {{"leaf", "0.5"}}), scan));
}

TEST_F(DropIn, AsTheLoamFamilysFeatureFilters) {
  using PointType = Point;
  const float planeRes = kLeaf;
  const float lineRes = 0.2F;
#include "snippets/loam.inc"
#include "snippets/loam_settings.inc"
  EXPECT_EQ(sampleOf(sampleSurf, scan).size(), voxels);
  EXPECT_EQ(sampleOf(sampleCorner, scan).size(), 500U);
}

TEST_F(DropIn, OnKissIcpsEigenPoints) {
  const double voxel_size = 0.3;
  std::vector<Eigen::Vector3d> frame_downsample;
  for (const Point& point : *scan) {
    frame_downsample.emplace_back(point.x, point.y, point.z);
  }
#include "snippets/kiss_icp.inc"
  EXPECT_THAT(source.size(), testing::AllOf(testing::Gt(500U), testing::Le(1000U)));
  EXPECT_EQ(sampler.getLastLeafSize().x(), 0.15F);
}

TEST_F(DropIn, AsDliosMemberInPlaceOnItsOwnPoints) {
  struct Node {
    pcl::RMSFilter<OwnPoint> voxel;
    pcl::PointCloud<OwnPoint>::Ptr current = cloudOf<OwnPoint>(yard());
  } node;
  node.voxel.setLeafSize(kLeaf, kLeaf, kLeaf);
  node.voxel.setInputCloud(node.current);
  node.voxel.filter(*node.current);
  EXPECT_EQ(node.current->size(), voxels);
}

TEST_F(DropIn, AsLidarslamsNewObjectForEveryScan) {
  for (int i = 0; i < 3; ++i) {
    pcl::RMSFilter<Point> filter;
    filter.setLeafSize(kLeaf, kLeaf, kLeaf);
    filter.setInputCloud(scan);
    filter.filter(*sample);
    EXPECT_EQ(sample->size(), voxels);
  }
}

TEST_F(DropIn, AsPclRosFilterOfABuffer) {
  const auto input = pcl::make_shared<pcl::PCLPointCloud2>();
  pcl::toPCLPointCloud2(*scan, *input);
  pcl::RMSFilter<pcl::PCLPointCloud2> filter;
  const Eigen::Vector3f leaf = filter.getLeafSize().cwiseMax(kLeaf);
  filter.setLeafSize(leaf[0], leaf[1], leaf[2]);
  filter.setInputCloud(input);
  filter.setIndices(pcl::IndicesPtr());  // What it passes when no indices are subscribed to.
  pcl::PCLPointCloud2 output;
  filter.filter(output);
  EXPECT_EQ(output.width, voxels);
}

}  // namespace
}  // namespace pcl_rms::test
