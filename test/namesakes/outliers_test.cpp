#include <pcl_rms/radius_outlier_removal.h>
#include <pcl_rms/search/kdtree.h>
#include <pcl_rms/statistical_outlier_removal.h>

#include "namesakes/cases.h"
#include "support/errors.h"

namespace pcl_rms::test {
namespace {

void setAtRandom(pcl::StatisticalOutlierRemoval<Point>& filter, Random& random) {
  filter.setMeanK(1 + random.below(2) * random.below(60));
  filter.setStddevMulThresh(random(-0.5, 2));
}

void setAtRandom(pcl::RadiusOutlierRemoval<Point>& filter, Random& random) {
  filter.setRadiusSearch(0.25 * (1 + random.below(4)));  // The lattice has such distances.
  filter.setMinNeighborsInRadius(random.below(2) == 0 ? 6 : random.below(30));
}

/// Before 1.15, PCL's radius filter may abort on a point that is not finite.
template <typename Filter>
void skipNanIfNeeded(Filter& filter, const Cloud& cloud, const pcl::IndicesPtr& given = nullptr) {
  if (std::is_base_of_v<pcl::RadiusOutlierRemoval<Point>, Filter> && !cloud.is_dense &&
      PCL_VERSION_COMPARE(<, 1, 15, 0)) {
    const auto finite = pcl::make_shared<Indices>();
    for (const int index : given ? *given : firstIndices(cloud.size())) {
      if (cloud[index].getVector3fMap().allFinite()) {
        finite->push_back(index);
      }
    }
    filter.setIndices(finite);
  }
}

template <typename Pair>
struct Outliers : testing::Test {
  using Plain = typename Pair::first_type;
  using Ours = typename Pair::second_type;

  Outliers() {
    Random random(2);
    setAtRandom(plain, random);
    random = Random(2);
    setAtRandom(ours, random);
  }

  Plain plain{true};
  Ours ours{true};
};
using OutlierFilters = testing::Types<
    std::pair<pcl::StatisticalOutlierRemoval<Point>, StatisticalOutlierRemoval<Point>>,
    std::pair<pcl::RadiusOutlierRemoval<Point>, RadiusOutlierRemoval<Point>>>;
TYPED_TEST_SUITE(Outliers, OutlierFilters, );

TYPED_TEST(Outliers, AreThoseOfPclAlsoInPlaceAndThroughABasePointer) {
  std::size_t removed = 0;
  for (std::uint32_t seed = 1; seed < 2 * kCases; ++seed) {
    SCOPED_TRACE(seed);
    const auto run = [&](typename TestFixture::Plain&& filter) {
      Case<Point> given(seed);
      given.setOn(filter);
      skipNanIfNeeded(filter, *given.cloud, given.indices);
      setAtRandom(filter, given.random);
      filter.setNegative(given.chance(3));
      filter.setKeepOrganized(given.chance(3));
      filter.setUserFilterValue(99);
      Indices kept{-1};
      filter.filter(kept);
      filter.filter(*given.cloud);
      std::vector<float> values;
      for (const Point& point : *given.cloud) {
        values.push_back(point.intensity + static_cast<float>(point.x == 99));
      }
      return std::tuple(kept, *filter.getRemovedIndices(), values, given.cloud->is_dense);
    };
    // PCL's searches cannot all take an empty cloud, and before 1.13 it reads past a tiny one.
    if (seed % (PCL_VERSION_COMPARE(>=, 1, 13, 0) ? 32 : 8) != 0) {
      const auto wanted = run(typename TestFixture::Plain(true));
      EXPECT_EQ(run(typename TestFixture::Ours(true)), wanted);
      removed += std::get<1>(wanted).size();
    }
  }
  EXPECT_GT(removed, 10'000U);
}

TYPED_TEST(Outliers, AreThoseOfPclInADepthImage) {
  if constexpr (std::is_same_v<typename TestFixture::Ours, RadiusOutlierRemoval<Point>>) {
    this->plain.setRadiusSearch(0.1);
    this->ours.setRadiusSearch(0.1);
  }
  skipNanIfNeeded(this->plain, *depthImage<Point>());
  const Indices wanted = sampleOf(this->plain, depthImage<Point>());
  EXPECT_EQ(sampleOf(this->ours, depthImage<Point>()), wanted);
  EXPECT_THAT(wanted.size(), AllOf(testing::Gt(100U), testing::Lt(64U * 48)));
}

TYPED_TEST(Outliers, TakeNanInADenseCloudAnEmptyOneAndABadIndex) {
  const Cloud::Ptr cloud = cloudOf(box(900, {0, 0, 0}, {3, 3, 1}) + Shape{{NAN, 0, 0}});
  const Indices found = sampleOf(this->ours, cloud);
  cloud->is_dense = false;
  skipNanIfNeeded(this->plain, *cloud);
  EXPECT_EQ(found, sampleOf(this->plain, cloud));
  EXPECT_EQ(sampleOf(this->ours, cloudOf({})), Indices());
  this->ours.setIndices(pcl::make_shared<Indices>(Indices{-1}));
  EXPECT_THAT(messagesOf([&] { EXPECT_EQ(sampleOf(this->ours, cloud), Indices()); }),
              HasSubstr("outside the cloud"));
}

#if PCL_VERSION_COMPARE(>=, 1, 14, 0)
TYPED_TEST(Outliers, AreFoundWithTheUsersSearchHoweverThatWasSet) {
  struct Counting : pcl::search::KdTree<Point> {
    using KdTree::nearestKSearch;
    int nearestKSearch(const Point& point, int k, Indices& indices,
                       std::vector<float>& squares) const override {
      ++queries;
      return KdTree::nearestKSearch(point, k, indices, squares);
    }
    mutable int queries = 0;
  };
  const Cloud::Ptr cloud = cloudOf(yard(1, 800));
  const Indices wanted = sampleOf(this->plain, cloud);
  const auto counting = pcl::make_shared<Counting>();
  typename TestFixture::Ours copy = this->ours;
  static_cast<typename TestFixture::Plain&>(copy).setSearchMethod(counting);
  EXPECT_EQ(sampleOf(copy, cloud), wanted);
  EXPECT_EQ(sampleOf(this->ours, cloud), wanted);
  EXPECT_EQ(counting->queries, 800);
  this->ours.setSearchMethod(counting);
  EXPECT_EQ(sampleOf(this->ours, cloud), wanted);
  this->ours.setSearchMethod(pcl::make_shared<search::KdTree<Point>>());
  EXPECT_EQ(sampleOf(this->ours, cloud), wanted);
  EXPECT_EQ(counting->queries, 1600);
}
#endif

}  // namespace
}  // namespace pcl_rms::test
