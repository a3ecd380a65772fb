#include "support/every_sampler.h"

namespace pcl_rms::test {
namespace {

/// The floor and one wall of a room about the sensor, too far apart to share a neighbourhood.
Shape floorAndWall() {
  return box(9000, {-6, -6, -1.5F}, {6, 6, -1.495F}) + box(5000, {19, -6, -1}, {19.005F, 6, 4});
}

Eigen::Vector3f trueNormal(const Xyz& p) {
  return p[0] > 8 ? Eigen::Vector3f(-1, 0, 0) : Eigen::Vector3f(0, 0, 1);
}

template <typename S>
std::vector<float> normalValues(const S& sampler) {
  std::vector<float> values;
  const auto normals = sampler.getSampleNormals();
  for (const pcl::Normal& n : *normals) {
    values.insert(values.end(), {n.normal_x, n.normal_y, n.normal_z, n.curvature});
  }
  return values;
}

TYPED_TEST(EverySampler, HandsOverEachSampledPointsSurfaceInOutputOrder) {
  const Shape shape = floorAndWall();
  const auto sampler = this->make();
  setCount(*sampler, 60);  // Far too few to estimate surfaces from.
  const Indices sample = sampleOf(*sampler, cloudOf(shape));
  const auto normals = sampler->getSampleNormals();
  const auto covariances = sampler->getSampleCovariances();
  EXPECT_EQ(sampler->getSampleIndices(), sample);
  ASSERT_EQ(normals->size(), 60U);
  ASSERT_EQ(covariances->size(), 60U);
  EXPECT_TRUE(normals->is_dense);
  for (std::size_t i = 0; i < sample.size(); ++i) {
    const Eigen::Vector3d n = trueNormal(shape[sample[i]]).cast<double>();
    EXPECT_GT((*normals)[i].getNormalVector3fMap().dot(n.cast<float>()), 0.999) << i;
    EXPECT_LT((*normals)[i].curvature, 1e-3);
    EXPECT_LT(((*covariances)[i] - (Eigen::Matrix3d::Identity() - n * n.transpose())).norm(), 0.03);
    EXPECT_GT((*covariances)[i].determinant(), 0.0009);
  }
}

TYPED_TEST(EverySampler, DescribesTheSampleWhateverIsOutputAndOfABufferToo) {
  const auto sampler = this->make();
  const Indices sample = sampleOf(*sampler, cloudOf(floorAndWall()));
  const std::vector<float> wanted = normalValues(*sampler);
  ASSERT_EQ(wanted.size(), 4 * sample.size());
  for (const bool negative : {false, true}) {
    const auto cloud = cloudOf(floorAndWall());
    sampler->setNegative(negative);
    sampler->setKeepOrganized(!negative);
    sampler->setInputCloud(cloud);
    sampler->filter(*cloud);
    EXPECT_EQ(sampler->getSampleIndices(), sample);
    EXPECT_EQ(normalValues(*sampler), wanted);
  }
  const pcl::PCLPointCloud2::Ptr blob(new pcl::PCLPointCloud2);
  pcl::toPCLPointCloud2(*cloudOf(floorAndWall()), *blob);
  const auto of_buffer = this->template make<pcl::PCLPointCloud2>();
  sampleOf(*of_buffer, blob);
  EXPECT_EQ(normalValues(*of_buffer), wanted);
}

TYPED_TEST(EverySampler, HasNoSurfacesBeforeARunOrAfterARefusedOne) {
  const auto sampler = this->make();
  EXPECT_TRUE(sampler->getSampleCovariances()->empty());
  sampleOf(*sampler, cloudOf(yard()));
  EXPECT_GT(sampler->getWeakestStrength(), kDegenerateStrength);
  sampler->setIndices(pcl::IndicesPtr(new Indices{-1}));
  expectRefusal(*sampler, "out of range");
  EXPECT_TRUE(sampler->getSampleNormals()->empty());
  EXPECT_EQ(sampler->getWeakestStrength(), 0);
}

TYPED_TEST(EverySampler, OffersItsVoxelizedPointsWithTheSameCovariancesAfterAFilterInPlace) {
  const auto sampler = this->make();
  const Shape shape = yard() + box(300, {-30, 20, 0}, {30, 20.01F, 0.01F}) +
                      box(300, {-30, 22, 0}, {30, 22.01F, 0.01F});
  for (const int count : {50, 1000}) {  // Planes are fitted singly, and together.
    setCount(*sampler, count);
    const auto cloud = cloudOf(shape);
    sampler->setInputCloud(cloud);
    sampler->filter(*cloud);
    const Covariances sampled = *sampler->getSampleCovariances();
    const Indices voxelized = sampler->getVoxelizedIndices();
    pcl::PointCloud<pcl::PointXYZ> points;
    sampler->getVoxelizedPoints(points);
    const Covariances all = *sampler->getVoxelizedCovariances();
    EXPECT_TRUE(*sampler->getSampleCovariances() == sampled);
    ASSERT_EQ(points.size(), voxelized.size());
    ASSERT_EQ(all.size(), voxelized.size());
    std::size_t rank = 0;
    for (const int index : sampler->getSampleIndices()) {
      const std::size_t i =
          std::find(voxelized.begin(), voxelized.end(), index) - voxelized.begin();
      EXPECT_EQ((Xyz{points[i].x, points[i].y, points[i].z}), shape[index]);
      EXPECT_EQ(sampled[rank++], all[i]);
    }
  }
}

TEST(Surfaces, OfALedgeAreThinOnlyWhereNothingElseHoldsItsDirection) {
  const Shape ledge = box(800, {3, 1.8F, -1.5F}, {3, 2.1F, 1.5F}) + corridor();
  const auto across = [](const Shape& shape) {
    VoxelSampling<Point> sampler;
    sampleOf(sampler, cloudOf(shape));
    return sampler.getSampleCovariances()->front().determinant();
  };
  EXPECT_LT(across(ledge), 0.3 * across(ledge + box(9000, {30, -6, -2}, {30, 6, 6})));
}

TEST(Surfaces, FaceTheSensorWhereverItIs) {
  VoxelSampling<Point> sampler;
  sampler.setSensorOrigin(0, 0, -5);
  sampleOf(sampler, cloudOf(floorAndWall()));
  EXPECT_LT(sampler.getSampleNormals()->front().normal_z, -0.999);
}

TEST(Surfaces, ReachAcrossTheRingsOfASparseSensor) {
  for (const float apart : {1.5F, 4.0F}) {  // Up to ten leaves.
    Shape rings;
    Random random(1);
    for (int ring = 0; ring < 4; ++ring) {
      const float y = apart * static_cast<float>(ring);
      addBox(rings, random, 2000, {-20, y, -1.01F}, {20, y + 0.02F, -0.99F});
    }
    VoxelSampling<Point> sampler;
    sampleOf(sampler, cloudOf(rings));
    const auto normals = sampler.getSampleNormals();
    EXPECT_GT(
        std::count_if(normals->begin(), normals->end(), [](auto n) { return n.normal_z > 0.999; }),
        normals->size() * 95 / 100);
  }
}

TEST(Surfaces, AreNanAndASphereOnALoneLineOrPoint) {
  VoxelSampling<Point> sampler;
  const Indices sample = sampleOf(sampler, cloudOf(box(900, {-20, 5, 1}, {20, 5.01F, 1.01F}) +
                                                   Shape{{3e38F, 0, 0}, {0, -90, 0}}));
  const auto normals = sampler.getSampleNormals();
  const auto covariances = sampler.getSampleCovariances();
  ASSERT_EQ(normals->size(), sample.size());
  EXPECT_FALSE(normals->is_dense);
  for (std::size_t i = 0; i < sample.size(); ++i) {
    EXPECT_TRUE(std::isnan((*normals)[i].normal_x) && std::isnan((*normals)[i].curvature));
    EXPECT_TRUE((*covariances)[i].isIdentity(0));
  }
}

TEST(Surfaces, AreThickInFoliageAndFiniteInEveryAwkwardCloud) {
  VoxelSampling<Point> sampler;
  const auto thicker = [&](const Shape& beside, double variance) {
    sampleOf(sampler, cloudOf(box(20'000, {0, 0, 20}, {4, 4, 24}) + beside));
    const auto all = sampler.getSampleCovariances();  // The first 1,000 are the bush.
    return std::count_if(all->begin(), all->begin() + 1000,
                         [&](const auto& c) { return c.determinant() > variance; });
  };
  EXPECT_GT(thicker(yard(), 0.1), 900);
  EXPECT_GT(thicker({}, 0.004), 900) << "less so where nothing else holds the pose";
  for (const Shape& shape : awkwardShapes()) {
    BalancedSampling<Point> balanced;
    sampleOf(balanced, cloudOf(shape));
    const auto all = balanced.getSampleCovariances();
    EXPECT_TRUE(std::all_of(all->begin(), all->end(),
                            [](const auto& c) { return c.determinant() > 0.0009; }));
    EXPECT_TRUE(balanced.getInformationMatrix().allFinite() &&
                balanced.getWeakestDirection().allFinite());
  }
}

}  // namespace
}  // namespace pcl_rms::test
