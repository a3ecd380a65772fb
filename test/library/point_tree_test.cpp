#include <pcl_rms/detail/point_view.h>
#include <pcl_rms/detail/registration/icp.h>

#include <Eigen/Eigenvalues>
#include <Eigen/SVD>
#include <set>

#include "library/each_instruction_set.h"

namespace pcl_rms::test {
namespace {

using detail::pointsOf;
using detail::treeOf;

PCL_RMS_WITH_EACH_INSTRUCTION_SET(PointTree);

float squareBetween(const Point& a, const Point& b) {
  const Xyz d{a.x - b.x, a.y - b.y, a.z - b.z};
  volatile float squares[] = {d[0] * d[0], d[1] * d[1], d[2] * d[2]};  // Not fused with the sum.
  return squares[0] + squares[1] + squares[2];
}

/// Of the finite points, the nearest so many.
std::vector<std::pair<float, int>> byDistance(const Cloud& cloud, const Point& from,
                                              std::size_t most) {
  std::vector<std::pair<float, int>> all;
  for (std::size_t i = 0; i < cloud.size(); ++i) {
    if (const float square = squareBetween(cloud[i], from); !std::isnan(square)) {
      all.emplace_back(square, i);
    }
  }
  most = std::min(most, all.size());
  std::partial_sort(all.data(), all.data() + most, all.data() + all.size());
  all.resize(most);
  return all;
}

std::vector<Shape> treeShapes() {
  return {Shape{{1, 2, 3}}, yard(1, 17), Shape(300, Xyz{1, 1, 1}), yard(2, 1500),
          Shape{{NAN, 0, 0}, {1e15F, 0, 0}} + yard(3, 4500)};
}

TEST_P(PointTree, FindsTheNearestFewAndThoseWithinARadius) {
  const Cloud::Ptr queries = cloudOf(yard(9, 30));
  Indices indices;
  std::vector<float> squares;
  for (const Shape& shape : treeShapes()) {
    const Cloud::Ptr cloud = cloudOf(shape);
    const detail::TreePtr tree = treeOf(pointsOf(*cloud));
    for (const Point& query : *queries) {
      const auto wanted = byDistance(*cloud, query, cloud->size());
      const auto expect_first = [&](std::size_t count) {
        ASSERT_EQ(indices.size(), count);
        EXPECT_EQ(std::set<int>(indices.begin(), indices.end()).size(), count);
        for (std::size_t i = 0; i < count; ++i) {
          ASSERT_EQ(squares[i], wanted[i].first);
          ASSERT_EQ(squares[i], squareBetween((*cloud)[indices[i]], query));
        }
      };
      for (const std::size_t k : {1, 5, 16, 20, 50, 130, 700}) {
        detail::findNearest(*tree, query.data, k, indices, squares);
        expect_first(std::min(k, wanted.size()));
      }
      for (const float radius : {0.0F, 1.0F, 8.0F}) {
        const auto within = static_cast<std::size_t>(std::count_if(
            wanted.begin(), wanted.end(), [&](auto one) { return one.first < radius * radius; }));
        detail::findWithin(*tree, query.data, radius, 0, true, indices, squares);
        expect_first(within);
        detail::findWithin(*tree, query.data, radius, 7, true, indices, squares);
        expect_first(std::min<std::size_t>(within, 7));
      }
    }
  }
}

void expectFreshMatches(const Shape& shape, int count, double reach) {
  const Cloud::Ptr target = cloudOf(shape);
  const Cloud::Ptr source = cloudOf(yard(9, count));
  const detail::TreePtr tree = treeOf(pointsOf(*target));
  detail::Matcher matcher(treeOf(pointsOf(*source)), 1);
  for (const float shift : {0.0F, 0.001F, 0.02F, 0.5F, -0.01F}) {
    source->getMatrixXfMap(3, 8, 0).array() += shift;
    std::vector<detail::Match> matches(source->size());
    matches.resize(matcher.match(pointsOf(*source), tree, reach, matches.data()));
    auto match = matches.begin();
    for (int i = 0; i < count; ++i) {
      if (const float square = byDistance(*target, (*source)[i], 1)[0].first;
          square <= reach * reach) {
        ASSERT_TRUE(match != matches.end() && match->source == i);
        EXPECT_EQ(match->squared_distance, square);
        EXPECT_EQ(squareBetween(target->at(match++->target), (*source)[i]), square);
      }
    }
    EXPECT_EQ(match, matches.end());
  }
}

TEST_P(PointTree, MatchesAMovingCloudAsFreshSearchesWould) {
  for (const Shape& shape : treeShapes()) {
    expectFreshMatches(shape, 150, 0.6);
  }
}

// From far below the ceiling, a great many of its points are about as near.
TEST_P(PointTree, MatchesAFewPointsInADenseMapAtAnyReach) {
  for (const Shape& map : {yard(4, 20'000), box(9000, {-8, -8, 99}, {8, 8, 99.01F})}) {
    expectFreshMatches(map, 90, 0.3);
    expectFreshMatches(map, 90, 1e30);
  }
}

TEST_P(PointTree, GivesGicpsCovarianceOfTheNearestPoints) {
  const Cloud::Ptr cloud = cloudOf(yard(4, 701));
  std::vector<Eigen::Matrix3d> found(cloud->size());
  detail::findCovariances(*treeOf(pointsOf(*cloud)), {20}, 0.001, {found[0].data(), 3}, 1);
  for (std::size_t i = 0; i < cloud->size(); i += 3) {
    const auto nearest = byDistance(*cloud, (*cloud)[i], 20);
    Eigen::Matrix<double, 3, 20> points;
    for (int k = 0; k < 20; ++k) {
      points.col(k) = (*cloud)[nearest[k].second].getVector3fMap().cast<double>();
    }
    points.colwise() -= points.rowwise().mean().eval();
    const Eigen::SelfAdjointEigenSolver<Eigen::Matrix3d> axes(points * points.transpose());
    const Eigen::Vector3d normal = axes.eigenvectors().col(0);
    if (axes.eigenvalues()[0] < 0.98 * axes.eigenvalues()[1]) {
      EXPECT_NEAR(normal.dot(found[i] * normal), 0.001, 1e-5) << i;
    }
    EXPECT_NEAR(found[i].trace(), 2.001, 1e-9);
  }
}

// Far from the origin, the rounding of the products turns the planes by degrees.
TEST_P(PointTree, GivesTheCovariancesOfPclsGicpToTheLastDigits) {
  const Cloud::Ptr cloud =
      cloudOf(moved(yard(4, 401, 2), {90, 0, 0}) + box(60, {0, 0, 0}, {9, 1e-3F, 2e-3F}));
  const detail::TreePtr tree = treeOf(pointsOf(*cloud));
  for (const detail::Summing sums :
       {detail::Summing::OfOffsets, detail::Summing::OfFloatProducts}) {
    std::vector<Eigen::Matrix3d> found(cloud->size());
    detail::findCovariances(*tree, {20, sums}, 0.001, {found[0].data(), 3}, 1);
    for (std::size_t i = 0; i < cloud->size(); ++i) {
      Eigen::Vector3d mean = Eigen::Vector3d::Zero();
      Eigen::Matrix3d squares = Eigen::Matrix3d::Zero();
      for (const auto& [square, index] : byDistance(*cloud, (*cloud)[i], 20)) {
        const Eigen::Vector3f p = (*cloud)[index].getVector3fMap();
        const Eigen::Vector3d d = (p - (*cloud)[i].getVector3fMap()).cast<double>();
        const bool of_offsets = sums == detail::Summing::OfOffsets;
        mean += of_offsets ? d : p.cast<double>();
        squares += of_offsets ? Eigen::Matrix3d(d * d.transpose())
                              : Eigen::Matrix3f(p * p.transpose()).cast<double>();
      }
      const Eigen::Matrix3d covariance = squares / 20 - (mean / 20) * (mean / 20).transpose();
      const Eigen::Vector3d normal = covariance.jacobiSvd(Eigen::ComputeFullU).matrixU().col(2);
      EXPECT_LT((found[i] * normal - 0.001 * normal).norm(), 1e-7) << i;
    }
  }
}

TEST_P(PointTree, IsSharedForTheSamePointsOnly) {
  const Cloud::Ptr cloud = cloudOf(yard(5, 100));
  const detail::TreePtr tree = treeOf(pointsOf(*cloud));
  EXPECT_EQ(treeOf(pointsOf(Cloud(*cloud))), tree);
  std::swap(cloud->front(), cloud->back());
  EXPECT_NE(treeOf(pointsOf(*cloud)), tree);
  EXPECT_EQ(treeOf(pointsOf(*cloudOf({{NAN, 0, 0}}))), nullptr);
}

}  // namespace
}  // namespace pcl_rms::test
