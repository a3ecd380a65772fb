#include <pcl_rms/detail/cloud_access.h>
#include <pcl_rms/detail/point_tree.h>
#include <pcl_rms/detail/refinement.h>

#include <Eigen/Eigenvalues>

#include "kernels/kernels.h"
#include "support/clouds.h"

namespace pcl_rms::test {
namespace {

/// Runs a test with each instruction set.
class PointTree : public testing::TestWithParam<const detail::Kernels*> {
 protected:
  PointTree() { detail::useKernels(*GetParam()); }
  ~PointTree() override { detail::useKernels(usual_); }

  static detail::TreePtr treeOf(const Cloud& cloud) {
    return detail::treeOf(detail::viewOf(cloud), {});
  }
  static std::vector<std::pair<float, int>> byDistance(const Cloud& cloud, const Point& from) {
    std::vector<std::pair<float, int>> all;
    for (std::size_t i = 0; i < cloud.size(); ++i) {
      const float square = (cloud[i].getVector3fMap() - from.getVector3fMap()).squaredNorm();
      all.emplace_back(std::isnan(square) ? INFINITY : square, i);
    }
    std::partial_sort(all.begin(), all.begin() + std::min(20, static_cast<int>(all.size())),
                      all.end());
    return all;
  }

 private:
  const detail::Kernels& usual_ = detail::activeKernels();
};

INSTANTIATE_TEST_SUITE_P(, PointTree, testing::ValuesIn(detail::availableKernels()),
                         [](const auto& set) {
                           return std::to_string(set.param->lanes) + "Lanes";
                         });

TEST_P(PointTree, FindsTheNearestPointWithinReach) {
  const Cloud::Ptr source = cloudOf(yard(9, 150));
  for (const Shape& shape : {Shape{{1, 2, 3}}, yard(1, 17), Shape(300, Xyz{1, 1, 1}), yard(2, 1500),
                             Shape{{NAN, 0, 0}, {1e15F, 0, 0}} + yard(3, 4500)}) {
    const Cloud::Ptr target = cloudOf(shape);
    const detail::TreePtr tree = treeOf(*target);
    std::vector<detail::Match> matches;
    detail::matchAll(*treeOf(*source), detail::viewOf(*source), *tree, matches, 0.6);
    for (std::size_t i = 0; i < source->size(); ++i) {
      const auto [square, index] = byDistance(*target, (*source)[i])[0];
      const detail::Match one = detail::findNearest(*tree, (*source)[i].data);
      EXPECT_NEAR(one.squared_distance, square, 1e-5 * square);
      EXPECT_EQ(shape.at(one.index), shape[index]);
      ASSERT_EQ(matches[i].index >= 0, square < 0.36F);
      EXPECT_TRUE(matches[i].index < 0 || shape.at(matches[i].index) == shape[index]);
    }
  }
}

TEST_P(PointTree, GivesGicpsCovarianceOfTheNearestPoints) {
  const Cloud::Ptr cloud = cloudOf(yard(4, 701));
  std::vector<Eigen::Matrix3d> found(cloud->size());
  detail::findCovariances(*treeOf(*cloud), 20, false, 0.001, {found[0].data(), 3});
  for (std::size_t i = 0; i < cloud->size(); i += 3) {
    const auto nearest = byDistance(*cloud, (*cloud)[i]);
    Eigen::Matrix<double, 3, 20> points;
    for (int k = 0; k < 20; ++k) {
      points.col(k) = (*cloud)[nearest[k].second].getVector3fMap().cast<double>();
    }
    points.colwise() -= points.rowwise().mean().eval();
    const Eigen::SelfAdjointEigenSolver<Eigen::Matrix3d> axes(points * points.transpose());
    const Eigen::Vector3d normal = axes.eigenvectors().col(0);
    if (axes.eigenvalues()[0] < 0.8 * axes.eigenvalues()[1]) {
      EXPECT_NEAR(normal.dot(found[i] * normal), 0.001, 1e-5) << i;
    }
    EXPECT_NEAR(found[i].trace(), 2.001, 1e-9);
  }
}

TEST_P(PointTree, SharesACovarianceOnlyBetweenPointsThatLieClose) {
  Shape shape = yard(4, 701);
  const std::size_t sparse = shape.size();
  for (const auto& point : yard(5, 4000)) {  // Two dense clumps, which set the scene's size.
    shape.push_back({point[0] / 1000 + (shape.size() % 2 == 0 ? 2.0F : -2.0F), point[1] / 1000,
                     point[2] / 1000 + 50});
  }
  const detail::TreePtr tree = treeOf(*cloudOf(shape));
  std::vector<Eigen::Matrix3d> own(shape.size());
  std::vector<Eigen::Matrix3d> shared(shape.size());
  detail::findCovariances(*tree, 20, false, 0.001, {own[0].data(), 3});
  detail::findCovariances(*tree, 20, true, 0.001, {shared[0].data(), 3});
  std::array<int, 2> changed{};
  for (std::size_t i = 0; i < shape.size(); ++i) {
    changed[i < sparse ? 0 : 1] += own[i].isApprox(shared[i], 1e-4) ? 0 : 1;
    ASSERT_NEAR(shared[i].trace(), 2.001, 1e-9);
  }
  EXPECT_LT(changed[0], 10);
  EXPECT_GT(changed[1], 2000);
}

TEST_P(PointTree, RefinesToTheEndWhereNewMatchesUndoMostOfEachStep) {
  const Cloud::Ptr target = cloudOf(yard(7, 3000));
  const detail::TreePtr tree = treeOf(*target);
  const detail::TreePtr source = treeOf(*cloudOf(yard(8, 3000)));
  std::vector<Eigen::Matrix3d> round(3000, Eigen::Matrix3d::Identity());
  const detail::Matrices matrices{round[0].data(), 3};
  const detail::GicpProblem gicp{*tree, detail::viewOf(*target), matrices, matrices, 1, nullptr};
  const Eigen::Affine3d start(Eigen::Translation3d(0.1, -0.1, 0));
  const detail::Refinement first = detail::refine(*source, gicp, start.data(), 40);
  const detail::Refinement again = detail::refine(*source, gicp, first.pose.data(), 40);
  EXPECT_TRUE(first.converged);
  EXPECT_LT((Eigen::Matrix4d(again.pose.data()) - Eigen::Matrix4d(first.pose.data())).norm(),
            0.003);
}

TEST_P(PointTree, RefinesThePoseByGicpsCostAndByNdts) {
  const Cloud::Ptr cloud = cloudOf(yard(6, 2001));
  const detail::TreePtr tree = treeOf(*cloud);
  std::vector<Eigen::Matrix3d> covariances(cloud->size());
  const detail::Matrices matrices{covariances[0].data(), 3};
  detail::findCovariances(*tree, 20, false, 0.001, matrices);
  std::vector<detail::NdtCell> cells;
  for (const Point& p : *cloud) {
    cells.push_back({{p.x, p.y, p.z}, {100, 0, 0, 100, 0, 100}});
  }
  const Eigen::Affine3d start =
      Eigen::Translation3d(0.02, -0.01, 0.01) * Eigen::AngleAxisd(0.002, Eigen::Vector3d::UnitZ());
  const detail::GicpProblem gicp{*tree, detail::viewOf(*cloud), matrices, matrices, 1, nullptr};
  const detail::NdtProblem ndt{*tree, cells, 0.3, 0.5, 0.1};
  for (const detail::Refinement& found : {detail::refine(*tree, gicp, start.data(), 20),
                                          detail::refine(*tree, ndt, start.data(), 20)}) {
    EXPECT_TRUE(found.converged);
    EXPECT_LT((Eigen::Matrix4d(found.pose.data()) - Eigen::Matrix4d::Identity()).norm(), 1e-3);
  }
}

TEST_P(PointTree, IsKeptForTheSamePointsOnly) {
  const Cloud::Ptr cloud = cloudOf(yard(5, 100));
  const detail::TreePtr tree = treeOf(*cloud);
  EXPECT_EQ(detail::treeOf(detail::viewOf(Cloud(*cloud)), {tree}), tree);
  std::swap(cloud->front(), cloud->back());
  EXPECT_NE(detail::treeOf(detail::viewOf(*cloud), {tree}), tree);
  EXPECT_EQ(treeOf(*cloudOf({{NAN, 0, 0}})), nullptr);
}

}  // namespace
}  // namespace pcl_rms::test
