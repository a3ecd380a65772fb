// What pcl::FilterIndices and the shared setters promise, for every sampler.

#include <future>
#include <random>

#include "support/every_sampler.h"

namespace pcl_rms::test {
namespace {

TYPED_TEST(EverySampler, KeepsAscendingVoxelizedPointsWithHeaderAndPose) {
  const auto cloud = cloudOf(yard());
  cloud->header.frame_id = "lidar";
  cloud->header.stamp = 42;
  cloud->sensor_origin_ = {1, 2, 3, 0};
  cloud->sensor_orientation_ = {0, 1, 0, 0};
  const auto sampler = this->make();
  const Indices sample = sampleOf(*sampler, cloud);
  ASSERT_GT(sample.size(), 100U);
  EXPECT_EQ(std::adjacent_find(sample.begin(), sample.end(), std::greater_equal<>()), sample.end());
  EXPECT_EQ(without(sample, sampler->getVoxelizedIndices()), Indices());

  const pcl::Filter<Point>::Ptr filter = sampler;
  Cloud output(7, 7);
  filter->filter(output);
  ASSERT_EQ(output.size(), sample.size());
  EXPECT_EQ(output.width, sample.size());
  EXPECT_EQ(output.height, 1U);
  EXPECT_EQ(output.back().x, (*cloud)[sample.back()].x);
  EXPECT_EQ(output.header, cloud->header);
  EXPECT_EQ(output.sensor_origin_, cloud->sensor_origin_);
  EXPECT_EQ(output.sensor_orientation_.coeffs(), cloud->sensor_orientation_.coeffs());
}

TYPED_TEST(EverySampler, FiltersInPlaceAsOutOfPlace) {
  const auto cloud = cloudOf(yard());
  const Cloud wanted(*cloud, this->expected(yard()));
  const auto sampler = this->make();
  sampler->setInputCloud(cloud);
  sampler->filter(*cloud);
  ASSERT_EQ(cloud->size(), wanted.size());
  EXPECT_EQ(cloud->getMatrixXfMap(3, 8, 0), wanted.getMatrixXfMap(3, 8, 0));

  const auto indices = pcl::make_shared<Indices>(firstIndices(yard().size()));
  sampler->setInputCloud(cloudOf(yard()));
  sampler->setIndices(indices);
  sampler->filter(*indices);
  EXPECT_EQ(*indices, this->expected(yard()));
}

TYPED_TEST(EverySampler, KeptAndRemovedPartitionTheIndicesOnEveryCall) {
  const auto cloud = cloudOf(Shape{{NAN, 0, 0}} + yard());
  const auto sampler = this->make(true);
  for (const std::size_t given : {cloud->size(), std::size_t{3000}, std::size_t{0}}) {
    if (given < cloud->size()) {
      sampler->setIndices(pcl::make_shared<Indices>(firstIndices(given)));
    }
    sampler->setNegative(false);
    const Indices sample = sampleOf(*sampler, cloud);
    const Indices rest = without(firstIndices(given), sample);
    EXPECT_EQ(*sampler->getRemovedIndices(), rest);
    sampler->setNegative(true);
    EXPECT_EQ(sampleOf(*sampler, cloud), rest);
    EXPECT_EQ(*sampler->getRemovedIndices(), sample);
    Cloud output;
    sampler->filter(output);
    EXPECT_EQ(output.size(), rest.size());
    EXPECT_EQ(output.is_dense, given == 0);
  }
}

TYPED_TEST(EverySampler, KeepsAnOrganizedShapeAndTellsTheTruthOfDensity) {
  const auto cloud = cloudOf(yard());
  cloud->width = 300;
  cloud->height = 20;
  const auto sampler = this->make();
  sampler->setKeepOrganized(true);
  const Indices sample = sampleOf(*sampler, cloud);
  EXPECT_EQ(sample, this->expected(yard()));  // So the rows were not taken for a camera's.
  for (const float value : {NAN, 99.0F}) {
    sampler->setUserFilterValue(value);
    Cloud output;
    sampler->filter(output);
    EXPECT_EQ(std::pair(output.width, output.height), std::pair(300U, 20U));
    EXPECT_EQ(output.is_dense, value == 99);
    Indices untouched = firstIndices(output.size());
    const auto blank = [&](int i) { return std::isnan(output[i].y) || output[i].y == 99; };
    untouched.erase(std::remove_if(untouched.begin(), untouched.end(), blank), untouched.end());
    EXPECT_EQ(untouched, sample);
  }
}

TYPED_TEST(EverySampler, IgnoresTheOrderAndRepeatsOfIndices) {
  Shape first_half = yard();
  first_half.resize(3000);
  Indices indices = firstIndices(3000);
  indices.insert(indices.end(), {5, 5, 2999, 0});
  std::shuffle(indices.begin(), indices.end(), std::mt19937(1));
  const auto sampler = this->make();
  sampler->setIndices(pcl::make_shared<Indices>(indices));
  EXPECT_EQ(sampleOf(*sampler, cloudOf(yard())), this->expected(first_half));
  EXPECT_EQ(*sampler->getIndices(), indices);
}

TYPED_TEST(EverySampler, RefusesWhatCannotBeSampledAndRecovers) {
  const auto sampler = this->make(true);
  expectRefusal(*sampler, "no input cloud");
  const auto cloud = cloudOf(yard());
  sampler->setInputCloud(cloud);
  for (const int index : {-1, 6000}) {
    sampler->setIndices(pcl::make_shared<Indices>(Indices{0, index}));
    expectRefusal(*sampler, "index " + std::to_string(index) + " is out of range");
  }
  sampler->setIndices(pcl::IndicesPtr());
  cloud->sensor_origin_[0] = NAN;
  expectRefusal(*sampler, "sensor origin");
  cloud->sensor_origin_[0] = 0;
  sampler->setMinPoints(20);
  sampler->setMaxPoints(10);
  expectRefusal(*sampler, "minimum points is 20, above the maximum of 10");
  sampler->setMaxPoints(20);
  sampler->setNegative(false);
  EXPECT_EQ(sampleOf(*sampler, cloud).size(), 20U);
  EXPECT_EQ(sampler->getError(), "");
}

TYPED_TEST(EverySampler, GivesExactlyTheBudgetWhileItHasThePoints) {
  const auto cloud = cloudOf(yard());
  const auto sampler = this->make();
  for (const int count : {1, 7, 300, 1999, 100'000}) {
    setCount(*sampler, count);
    const Indices sample = sampleOf(*sampler, cloud);
    EXPECT_EQ(sample.size(), std::min<std::size_t>(count, sampler->getVoxelizedIndices().size()));
    EXPECT_EQ(std::adjacent_find(sample.begin(), sample.end()), sample.end());
  }
}

TYPED_TEST(EverySampler, GivesTheSameSampleWhateverItSawBefore) {
  const auto sampler = this->make();
  for (const Shape& shape :
       {yard(1, 9000), yard(2, 500), Shape(), yard(3, 12'000, 14), yard(2, 500)}) {
    EXPECT_EQ(sampleOf(*sampler, cloudOf(shape)), this->expected(shape));
  }
}

TYPED_TEST(EverySampler, CopiesRunInSeparateThreads) {
  using Type = typename TypeParam::template For<Point>;
  Type original(true);
  original.setLeafSize(0.5F);
  const Indices first = sampleOf(original, cloudOf(yard()));
  std::array<Type, 2> copies{original, Type()};
  copies[1] = original;
  EXPECT_EQ(copies[1].getVoxelizedIndices(), original.getVoxelizedIndices());

  const auto work = [](Sampler<Point>& sampler, int count) {
    const Indices sample = sampleOf(sampler, cloudOf(yard(2, count)));
    return *sampler.getRemovedIndices() == without(firstIndices(count), sample);
  };
  auto one = std::async(std::launch::async, work, std::ref(copies[0]), 7000);
  auto two = std::async(std::launch::async, work, std::ref(copies[1]), 8000);
  EXPECT_EQ(sampleOf(original, cloudOf(yard())), first);
  EXPECT_TRUE(one.get());
  EXPECT_TRUE(two.get());
  EXPECT_EQ(*original.getRemovedIndices(), without(firstIndices(6000), first));
  EXPECT_EQ(sampleOf(copies[1], cloudOf(yard())), first);
}

TYPED_TEST(EverySampler, GivesTheSameSampleOnAnyNumberOfThreads) {
  const Shape shape = yard(1, 210'000, 10);
  const Indices wanted = this->expected(shape);
  const auto sampler = this->make();
  for (const int threads : {2, 5, 0}) {
    sampler->setNumberOfThreads(threads);
    EXPECT_EQ(sampleOf(*sampler, cloudOf(shape)), wanted);
  }
}

TEST(Sampler, TakesALeafAsVoxelGridDoes) {
  VoxelSampling<Point> sampler;
  EXPECT_EQ(sampler.getLeafSize(), Eigen::Vector3f::Constant(0.4F));
  sampler.setLeafSize(0.1);
  EXPECT_EQ(sampler.getLeafSize(), Eigen::Vector3f::Constant(0.1F));
  sampler.setLeafSize(1, 2, 3);
  sampler.setLeafSize(sampler.getLeafSize() * 2);
  EXPECT_EQ(sampler.getLeafSize(), Eigen::Vector3f(2, 4, 6));
  sampler.setLeafSize(Eigen::Vector4f(3, 2, 1, 0));
  EXPECT_EQ(sampler.getLeafSize(), Eigen::Vector3f(3, 2, 1));
}

TEST(Sampler, SettersNameTheParameterValueAndRangeAndChangeNothing) {
  VoxelSampling<Point> s;
  const auto error = [](const auto& set) { return errorOf<std::invalid_argument>(set); };
  EXPECT_EQ(error([&] { s.setLeafSize(1, -0.5F, 1); }),
            "leaf size is -0.5; the valid range is 1e-09 to 1000000000");
  EXPECT_THAT(error([&] { s.setLeafSize(NAN); }), HasSubstr("leaf size is nan"));
  EXPECT_THAT(error([&] { s.setLeafSize(0); }), HasSubstr("leaf size is 0"));
  EXPECT_EQ(error([&] { s.setRangeLimits(5, 2); }),
            "maximum range is 2; the valid range is 5 to inf");
  EXPECT_THAT(error([&] { s.setRangeLimits(-1, 2); }), HasSubstr("minimum range is -1"));
  EXPECT_THAT(error([&] { s.setMinPoints(-1); }), HasSubstr("minimum points is -1"));
  EXPECT_THAT(error([&] { s.setMaxPoints(0); }), HasSubstr("maximum points is 0"));
  EXPECT_THAT(error([&] { s.setNumberOfThreads(-2); }), HasSubstr("threads is -2"));
  EXPECT_THAT(error([&] { s.setSensorOrigin(0, NAN, 0); }), HasSubstr("sensor origin is nan"));
  EXPECT_EQ(sampleOf(s, cloudOf(yard())), sampleOf(VoxelSampling<Point>(), cloudOf(yard())));
}

}  // namespace
}  // namespace pcl_rms::test
