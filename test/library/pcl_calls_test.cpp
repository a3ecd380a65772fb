// The calls of PCL's own filters, each beside the class that it comes from.

#include <pcl/conversions.h>
#include <pcl/filters/covariance_sampling.h>
#include <pcl/filters/normal_space.h>
#include <pcl/filters/random_sample.h>
#include <pcl/filters/voxel_grid.h>
#include <pcl_rms/points.h>

#include <future>
#include <pcl/filters/impl/covariance_sampling.hpp>
#include <pcl/filters/impl/normal_space.hpp>

#include "support/every_sampler.h"

namespace pcl_rms::test {
namespace {

/// With whole intensities from 0 to 9, one of them NaN, and a missing point.
Cloud::Ptr shadedYard() {
  Cloud::Ptr cloud = cloudOf(yard(1, 20'000) + Shape{{NAN, 0, 0}});
  Random random(2);
  for (Point& point : *cloud) {
    point.intensity = static_cast<float>(random.below(10));
  }
  (*cloud)[19'999].intensity = NAN;
  cloud->is_dense = false;
  return cloud;
}

struct GridSettings {
  std::string field;
  double min, max;
  bool negative;
  unsigned per_voxel;

  template <typename Filter>
  void setOn(Filter& filter) const {
    filter.setLeafSize(0.3F, 0.3F, 0.3F);
    filter.setFilterFieldName(field);
    filter.setFilterLimits(min, max);
    filter.setFilterLimitsNegative(negative);
    filter.setMinimumPointsNumberPerVoxel(per_voxel);
    filter.setDownsampleAllData(false);
  }
};

TYPED_TEST(EverySampler, HasTheVoxelsOfVoxelGridUnderItsSettings) {
  const Cloud::Ptr cloud = shadedYard();
  const auto blob = pcl::make_shared<pcl::PCLPointCloud2>();
  pcl::toPCLPointCloud2(*cloud, *blob);
  for (const GridSettings& settings : {GridSettings{"z", -1, 2, false, 0},
                                       {"intensity", 3, 5, false, 2},
                                       {"intensity", 3, 5, true, 0},
                                       {"", 0, 1, false, 3},
                                       {"x", 50, 60, true, 1000}}) {
    pcl::VoxelGrid<Point> grid;
    Cloud centroids;
    settings.setOn(grid);
    grid.setInputCloud(cloud);
    grid.filter(centroids);

    const auto typed = this->make(true);
    const auto untyped = this->template make<pcl::PCLPointCloud2>();
    settings.setOn(*typed);
    settings.setOn(*untyped);
    const Indices sample = sampleOf(*typed, cloud);
    EXPECT_EQ(typed->getVoxelizedIndices().size(), centroids.size()) << settings.field;
    EXPECT_EQ(sample.empty(), centroids.empty());
    EXPECT_EQ(*typed->getRemovedIndices(), without(firstIndices(cloud->size()), sample));
    EXPECT_EQ(sampleOf(*untyped, blob), sample);

    GridSettings read{typed->getFilterFieldName(), 0, 0, typed->getFilterLimitsNegative(),
                      typed->getMinimumPointsNumberPerVoxel()};
    typed->getFilterLimits(read.min, read.max);
    EXPECT_EQ(std::tie(read.field, read.min, read.max, read.negative, read.per_voxel),
              std::tie(settings.field, settings.min, settings.max, settings.negative,
                       settings.per_voxel));
    EXPECT_FALSE(typed->getDownsampleAllData());
  }
}

TYPED_TEST(EverySampler, NamesAFilterFieldThatIsNotThere) {
  const auto sampler = this->make();
  sampler->setFilterFieldName("ring");
  sampler->setInputCloud(cloudOf(yard()));
  expectRefusal(*sampler, "ring");
  EXPECT_THAT(errorOf([&] { sampler->setFilterLimits(2, 1); }),
              HasSubstr("upper filter limit is 1"));
}

TEST(VoxelGridsCalls, AreKeysOfTheFactoryAndActOnMatricesAndFarCells) {
  const auto made = asSampler(makeSampler<Point>("voxel", {{"filter-field-name", "y"},
                                                           {"filter-limit-min", "-inf"},
                                                           {"filter-limit-max", "-2"},
                                                           {"filter-limit-negative", "true"},
                                                           {"min-points-per-voxel", "2"}}));
  Eigen::MatrixX3f points(7, 3);
  points << 0, -5, 0, 0, -5, 0, 1, 1, 1, 2, 2, 2, 2, 2, 2, 1e9, 0, 0, 1e9, 0, 0;
  EXPECT_EQ(sampleIndices(*made, points), Indices({3, 5}));
}

template <typename Work>
std::string printedBy(const Work& work) {
  testing::internal::CaptureStderr();
  work();
  return testing::internal::GetCapturedStderr();
}

TYPED_TEST(EverySampler, WarnsOnceOfADefaultLeafThatIsFarTooLarge) {
  const Cloud::Ptr object = cloudOf(box(5000, {0, 0, 1}, {0.5F, 0.5F, 1}));
  const auto sampler = this->make();
  EXPECT_EQ(printedBy([&] { sampleOf(*sampler, cloudOf(yard())); }), "");
  EXPECT_THAT(printedBy([&] { sampleOf(*sampler, object); }),
              AllOf(HasSubstr("leaf of 0.4"), HasSubstr("setLeafSize")));
  EXPECT_EQ(printedBy([&] { sampleOf(*sampler, object); }), "");
  const auto told = this->make();
  told->setLeafSize(0.4F);
  EXPECT_EQ(printedBy([&] { sampleOf(*told, object); }), "");
}

TYPED_TEST(EverySampler, WarnsOnceOfADefaultLeafThatCutsTheLeastCount) {
  const Cloud::Ptr cloud = cloudOf(yard(1, 20'000));
  const auto sampler = this->make();
  sampler->setMinPoints(19'000);
  // Where each finite point has its own voxel, the leaf is not to blame.
  const Cloud::Ptr sparse = cloudOf(box(400, {0, 0, 0}, {900, 900, 900}) + Shape{{NAN, 0, 0}});
  EXPECT_EQ(printedBy([&] { sampleOf(*sampler, sparse); }), "");
  EXPECT_THAT(printedBy([&] { sampleOf(*sampler, cloud); }),
              AllOf(HasSubstr("leaf of 0.4"), HasSubstr("19000 were asked for")));
  EXPECT_EQ(printedBy([&] { sampleOf(*sampler, cloud); }), "");
}

TEST(ACountThatTheDefaultLeafCuts, IsNamedOnlyIfItWasAskedFor) {
  const Cloud::Ptr cloud = cloudOf(box(20'000, {0, 0, 0}, {12, 12, 0}));  // 900 voxels.
  for (const char* name : {"random", "balanced"}) {
    const auto printed = [&](const Parameters& parameters) {
      return printedBy([&] { sampleOf(*makeSampler<Point>(name, parameters), cloud); });
    };
    EXPECT_THAT(printed({{"points", "1500"}}), HasSubstr("1500 were asked for"));
    EXPECT_EQ(printed({}), "");
    EXPECT_EQ(printed({{"points", "1500"}, {"leaf", "0.4"}}), "");
    EXPECT_EQ(printed({{"points", "1500"}, {"max-points", "800"}}), "");
  }
}

TEST(RandomSamplesCalls, DrawFromEveryPointAsPclDoes) {
  const Cloud::Ptr cloud = cloudOf(yard(1, 20'000));
  RandomSampling<Point> ours;
  pcl::RandomSample<Point> pcls;
  for (const unsigned count : {0U, 1U, 15'000U, 4'000'000'000U}) {
    for (const unsigned seed : {0U, 7U, 3'000'000'000U}) {
      const auto run = [&](auto& sampling) {
        sampling.setSample(count);
        sampling.setSeed(seed);
        EXPECT_EQ(sampling.getSample(), count);
        return sampleOf(sampling, cloud);
      };
      EXPECT_EQ(run(ours), run(pcls)) << count << " " << seed;
    }
  }
  ours.setLeafSize(100);
  EXPECT_LE(sampleOf(ours, cloud).size(), 8U);
}

TEST(ALongLeaf, IsNamedByRmsAndLeavesTheSurfacesLocal) {
  const Cloud::Ptr cloud =
      cloudOf(box(20'000, {0, 0, 0}, {8, 8, 0}) + box(5000, {20, 0, 5}, {24, 4, 5}));
  pcl::RMSFilter<Point> rms;
  rms.setLeafSize(0.2F, 0.2F, 100);
  EXPECT_THAT(printedBy([&] { sampleOf(rms, cloud); }), HasSubstr("radius of 200"));
  BalancedSampling<Point> balanced;
  balanced.setLeafSize(0.2F, 0.2F, 100);
  EXPECT_EQ(printedBy([&] { sampleOf(balanced, cloud); }), "");
  const auto normals = balanced.getSampleNormals();
  EXPECT_TRUE(std::all_of(normals->begin(), normals->end(),
                          [](const pcl::Normal& n) { return std::abs(n.normal_z) > 0.999; }));
}

TYPED_TEST(EverySampler, AnswersConstCallsInSeparateThreads) {
  const auto read = [](const Sampler<Point>& sampler) {
    return std::tuple(*sampler.getSampleCovariances(), sampler.getSampleNormals()->size(),
                      *sampler.getVoxelizedCovariances(), sampler.getWeakestStrength());
  };
  const auto sampler = this->make();
  const Cloud::Ptr cloud = cloudOf(yard());
  sampleOf(*sampler, cloud);
  const auto wanted = read(*sampler);
  for (int round = 0; round < 5; ++round) {
    sampleOf(*sampler, cloud);
    auto one = std::async(std::launch::async, read, std::cref(*sampler));
    auto two = std::async(std::launch::async, read, std::cref(*sampler));
    const auto copy = dynamic_cast<const typename TypeParam::template For<Point>&>(*sampler);
    EXPECT_TRUE(one.get() == wanted && two.get() == wanted && read(copy) == wanted);
  }
}

/// An egg 6 cm long, with its normals.
class Egg : public testing::Test {
 protected:
  using Oriented = pcl::PointCloud<pcl::PointNormal>;

  Egg() {
    const Eigen::Array3f radii(0.03F, 0.02F, 0.01F);
    for (const Xyz& p : box(3000, {-1, -1, -1}, {1, 1, 1})) {
      const Eigen::Array3f unit = Eigen::Vector3f(p.data()).normalized();
      egg->push_back({});
      egg->back().getVector3fMap() = unit * radii;
      egg->back().getNormalVector3fMap() = (unit / radii).matrix().normalized();
    }
  }

  /// What a program that was written for PCL's class chooses.
  template <typename Sampling>
  Indices chosenBy(Sampling& sampling) const {
    sampling.setNormals(egg);
    Indices indices = sampleOf(sampling, egg);
    std::sort(indices.begin(), indices.end());
    return indices;
  }

  const Oriented::Ptr egg = pcl::make_shared<Oriented>();
};

TEST_F(Egg, GetsPclsNormalSpaceSample) {
  const auto run = [&](auto&& sampling) {
    sampling.setBins(4, 5, 6);
    sampling.setSeed(7);
    sampling.setSample(500);
    std::array<unsigned, 5> read{0, 0, 0, sampling.getSeed(), sampling.getSample()};
    sampling.getBins(read[0], read[1], read[2]);
    EXPECT_THAT(read, testing::ElementsAre(4, 5, 6, 7, 500));
    return chosenBy(sampling);
  };
  NormalSpaceSampling<pcl::PointNormal> ours;
  EXPECT_EQ(run(ours), run(pcl::NormalSpaceSampling<pcl::PointNormal, pcl::PointNormal>()));
  const Oriented::ConstPtr normals = ours.getNormals();
  EXPECT_EQ(normals, egg);
  EXPECT_TRUE(ours.getNormals() == egg);
  EXPECT_EQ(ours.getNormals()->at(5).normal_y, egg->at(5).normal_y);

  (*egg)[0].normal_x = NAN;
  ours.setSample(5000);
  EXPECT_EQ(chosenBy(ours).size(), 2999U);
  ours.setLeafSize(0.4F);
  EXPECT_LE(chosenBy(ours).size(), 8U);
  EXPECT_THAT(errorOf([&] { ours.setBins(4, 0, 4); }), HasSubstr("number of bins is 0"));
}

TEST_F(Egg, HasTheLengthsOfItsNormalsHeededOnlyUnderPclsCalls) {
  using Surfel = pcl::PointNormal;
  const auto in_bins = [&](auto&& sampling) {
    sampling.setBins(4, 5, 6);
    sampling.setSeed(7);
    sampling.setSample(500);
    return chosenBy(sampling);
  };
  const auto by_count = [&](auto&& sampling) {
    sampling.setNumberOfSamples(500);
    return chosenBy(sampling);
  };
  CovarianceSampling<Surfel> by_ratio;
  by_ratio.setLeafSize(0.001F);
  const Indices of_units = chosenBy(by_ratio);
  for (std::size_t i = 0; i < egg->size(); i += 2) {
    (*egg)[i].getNormalVector3fMap() /= 4;
  }
  EXPECT_EQ(chosenBy(by_ratio), of_units);
  (*egg)[1].getNormalVector3fMap().setZero();
  EXPECT_EQ(in_bins(NormalSpaceSampling<Surfel>()),
            in_bins(pcl::NormalSpaceSampling<Surfel, Surfel>()));
  EXPECT_EQ(by_count(CovarianceSampling<Surfel>()),
            by_count(pcl::CovarianceSampling<Surfel, Surfel>()));

  for (Surfel& point : *egg) {  // PCL's own class would crash.
    point.getNormalVector3fMap() *= 1000;
  }
  EXPECT_EQ(in_bins(NormalSpaceSampling<Surfel>()).size(), 500U);
}

TEST_F(Egg, GetsTheCountOfNormalSpaceSamplingWithoutBinsOrNormals) {
  NormalSpaceSampling<pcl::PointNormal> ours;
  ours.setSample(500);
  EXPECT_EQ(sampleOf(ours, egg).size(), 500U);
  EXPECT_FALSE(ours.getNormals());
}

TEST_F(Egg, GetsPclsCovarianceSampleAndConditionNumber) {
  const auto run = [&](auto&& sampling) {
    sampling.setNumberOfSamples(500);
    EXPECT_EQ(sampling.getNumberOfSamples(), 500U);
    const auto chosen = pcl::make_shared<Indices>(chosenBy(sampling));
    const double of_all = sampling.computeConditionNumber();
    sampling.setIndices(chosen);
    Eigen::Matrix<double, 6, 6> matrix;
    EXPECT_TRUE(sampling.computeCovarianceMatrix(matrix));
    return std::tuple(*chosen, of_all, matrix, sampling.computeConditionNumber(matrix));
  };
  const auto ours = run(CovarianceSampling<pcl::PointNormal>());
  const auto pcls = run(pcl::CovarianceSampling<pcl::PointNormal, pcl::PointNormal>());
  EXPECT_EQ(std::get<0>(ours), std::get<0>(pcls));
  EXPECT_NEAR(std::get<1>(ours) / std::get<1>(pcls), 1, 1e-6);
  EXPECT_TRUE(std::get<2>(ours).isApprox(std::get<2>(pcls), 1e-6));
  EXPECT_NEAR(std::get<3>(ours) / std::get<3>(pcls), 1, 1e-6);
  EXPECT_THAT(
      printedBy([] { EXPECT_EQ(CovarianceSampling<Point>().computeConditionNumber(), -1); }),
      HasSubstr("no input"));
}

}  // namespace
}  // namespace pcl_rms::test
