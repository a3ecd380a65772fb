#include <pcl_rms/search/kdtree.h>

#include <future>
#include <pcl/kdtree/impl/kdtree_flann.hpp>
#include <pcl/search/impl/kdtree.hpp>
#include <pcl/search/impl/search.hpp>

#include "namesakes/cases.h"

namespace pcl_rms::test {
namespace {

/// The squared distances of a few queries. Ties may be other points, so those are only checked.
template <typename Tree, typename PointT>
std::vector<std::vector<float>> answersOf(const Tree& tree, const pcl::PointCloud<PointT>& cloud,
                                          Random random, bool is_sorted = true) {
  std::vector<std::vector<float>> answers;
  Indices indices{-1};
  std::vector<float> squares{-1};
  for (int i = 0; i < 30; ++i) {
    PointT query = cloud[random.below(static_cast<int>(cloud.size()))];
    query.x += i % 3 == 0 ? random(-2, 2) : 0;
    if (!query.getVector3fMap().allFinite()) {
      continue;
    }
    const int most = random.below(2) * random.below(30);
    const int count = i % 2 == 0
                          ? tree.nearestKSearch(query, 1 + most, indices, squares)
                          : tree.radiusSearch(query, 0.25 * (1 + i % 7), indices, squares, most);
    EXPECT_EQ(indices.size(), static_cast<std::size_t>(count));
    for (int k = 0; k < count; ++k) {
      EXPECT_NEAR((cloud.at(indices[k]).getVector3fMap() - query.getVector3fMap()).squaredNorm(),
                  squares[k], 1e-6 * squares[k]);
    }
    answers.push_back(squares);
    if (!is_sorted) {
      std::sort(answers.back().begin(), answers.back().end());
    }
  }
  return answers;
}

template <typename PointT>
using KdTreeOf = testing::Test;
using TreePoints = testing::Types<pcl::PointXYZ, pcl::PointXYZINormal, DriverPoint>;
TYPED_TEST_SUITE(KdTreeOf, TreePoints, );

TYPED_TEST(KdTreeOf, GivesPclsDistancesThroughABasePointer) {
  for (std::uint32_t seed = 1; seed < kCases; ++seed) {
    SCOPED_TRACE(seed);
    const Case<TypeParam> given(seed);
    const auto run = [&](auto& tree) {
      tree.setInputCloud(given.cloud, given.indices);
      tree.setSortedResults(seed % 3 != 0);
      EXPECT_EQ(tree.getIndices(), given.indices);
      return answersOf(tree, *given.cloud, given.random, seed % 3 != 0);
    };
    if (!given.cloud->empty()) {
      pcl::KdTreeFLANN<TypeParam> plain;
      KdTreeFLANN<TypeParam> tree;
      search::KdTree<TypeParam> search;
      const auto wanted = run(plain);
      EXPECT_EQ(run(static_cast<pcl::KdTreeFLANN<TypeParam>&>(tree)), wanted);
      EXPECT_EQ(run(static_cast<pcl::search::KdTree<TypeParam>&>(search)), wanted);
    }
  }
}

TEST(KdTree, TakesAPointWithNoDefaultConstructor) {
  struct Bare : pcl::PointXYZ {
    explicit Bare(float at) : PointXYZ(at, 0, 0) {}
  };
  EXPECT_TRUE(detail::hasEuclideanDefault<Bare>());
}

struct KdTreeOfYard : testing::Test {
  template <typename Tree>
  auto answers(const Tree& tree) const {
    return answersOf(tree, *cloud, Random(1));
  }

  Cloud::Ptr cloud = cloudOf(yard(1, 2000));
  pcl::KdTreeFLANN<Point> plain;
  KdTreeFLANN<Point> ours;
};

TEST_F(KdTreeOfYard, AnswersFromCopiesAndFromManyThreads) {
  plain.setInputCloud(cloud);
  ours.setInputCloud(cloud);
  const KdTreeFLANN<Point>::Ptr copy = ours.makeShared();
  ours.setInputCloud(cloudOf(yard(2, 50)));
  auto other_thread = std::async(std::launch::async, [&] { return answers(*copy); });
  EXPECT_EQ(answers(*copy), answers(plain));
  EXPECT_EQ(other_thread.get(), answers(plain));
  search::KdTree<Point, KdTreeFLANN<Point>> named;
  named.setInputCloud(cloud);
  EXPECT_EQ(answers<pcl::search::KdTree<Point>>(named), answers(plain));
}

TEST_F(KdTreeOfYard, LeavesARepresentationOrAnEpsilonToFlann) {
  const auto flat = pcl::make_shared<pcl::DefaultPointRepresentation<Point>>();
  const float scales[] = {1, 1, 0};
  flat->setRescaleValues(scales);
  const auto squares = [&](pcl::KdTreeFLANN<Point>& tree, bool is_flat) {
    tree.setInputCloud(cloud);
    is_flat ? tree.setPointRepresentation(flat) : tree.setEpsilon(20);
    Indices indices;
    std::vector<float> found;
    tree.nearestKSearch(Point(), 30, indices, found);
    return found;
  };
  for (const bool is_flat : {false, true}) {
    EXPECT_EQ(squares(ours, is_flat), squares(plain, is_flat));
    plain.setEpsilon(0);
    ours.setEpsilon(0);
  }
}

TEST_F(KdTreeOfYard, FindsNothingForNanOrInAnEmptyCloud) {
  Indices indices;
  std::vector<float> squares;
  cloud->front().y = NAN;
  ours.setInputCloud(cloud);
  EXPECT_EQ(ours.nearestKSearch(cloud->front(), 5, indices, squares), 0);
  EXPECT_EQ(ours.radiusSearch(cloud->front(), 5, indices, squares), 0);
  EXPECT_NE(messagesOf([&] { ours.setInputCloud(cloudOf({})); }), "");
  EXPECT_EQ(ours.nearestKSearch(Point(), 5, indices, squares), 0);
  EXPECT_EQ(ours.radiusSearch(Point(), 5, indices, squares), 0);
}

}  // namespace
}  // namespace pcl_rms::test
