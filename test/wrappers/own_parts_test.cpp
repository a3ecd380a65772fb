// Subclasses, searches, rejectors and estimators that users bring.

#include <pcl/registration/transformation_estimation_2D.h>
#include <pcl/registration/warp_point_rigid_3d.h>
#if __has_include(<pcl/search/kdtree_nanoflann.h>) && __has_include(<nanoflann.hpp>)
#include <pcl/search/kdtree_nanoflann.h>
#endif

#include "wrappers/sameness.h"

namespace pcl_rms::test {
namespace {

using StockTree = pcl::search::KdTree<Point>;

/// It keeps the motion in the plane.
template <typename Base>
struct Planar : Base {
  Planar() {
    this->rigid_transformation_estimation_ = [usual = this->rigid_transformation_estimation_](
                                                 auto&& a, auto&& b, auto&& c, auto&& d,
                                                 Matrix& pose) {
      usual(a, b, c, d, pose);
      pose.row(2) = Matrix::Identity().row(2);
      pose.col(2) = Matrix::Identity().col(2);
    };
  }
};

TEST(Subclass, OfTheBaseOrOfTheWrapperKeepsItsOwnSolver) {
  const RoomPair<Point> room;
  const auto run = [&](auto&& gicp) {
    setUp(gicp);
    room.setOn(gicp);
    return poseBy(gicp);
  };
  const Matrix wanted = run(Planar<Gicp>());
  Accelerated<Planar<Gicp>> of_base;
  Planar<Accelerated<Gicp>> of_wrapper;
  for (const Matrix& pose :
       {run(of_base), run(of_wrapper), run(SampledRegistration<Planar<Gicp>>())}) {
    EXPECT_EQ(pose(2, 3), 0);
    EXPECT_LT(apart(pose, wanted), 3 * kAlike);
  }
  EXPECT_EQ(of_base.getAlignReport().mode, AlignMode::Plain);
  EXPECT_THAT(of_wrapper.getAlignReport().reason, HasSubstr("subclass"));
}

/// It refuses the matches on one side of the room.
struct Refusing : StockTree {
  using StockTree::nearestKSearch;
  int nearestKSearch(const Point& point, int k, Indices& indices,
                     std::vector<float>& squares) const override {
    const int count = StockTree::nearestKSearch(point, k, indices, squares);
    squares[0] = k == 1 && point.y > 0 ? 1e9F : squares[0];
    return count;
  }
};

template <typename Base>
using OwnSearch = Sameness<Base>;
using Searchers = testing::Types<Icp, Gicp>;
TYPED_TEST_SUITE(OwnSearch, Searchers, );

TYPED_TEST(OwnSearch, IsUsedAsItIs) {
  std::vector<std::function<StockTree::Ptr()>> searches{
      [] { return pcl::make_shared<Refusing>(); }};
#ifdef NANOFLANN_VERSION
  searches.emplace_back([] { return pcl::make_shared<pcl::search::KdTreeNanoflann<Point>>(); });
#endif
  for (const auto& make : searches) {
    const auto searching = [&](auto& registration, auto& /*room*/) {
      registration.setSearchMethodSource(make());
      registration.setSearchMethodTarget(make());
      return poseBy(registration);
    };
    EXPECT_EQ(this->gapAfter(searching), 0);
    EXPECT_EQ(this->mode(), AlignMode::Plain);
    SampledRegistration<TypeParam> sampled;
    RoomPair<Point> room;
    setUp(sampled);
    room.setOn(sampled);
    EXPECT_LT(apart(searching(sampled, room), this->plain.getFinalTransformation()), 0.1);
  }
}

TYPED_TEST(OwnSearch, IsNotBuiltAgainIfThatIsForbidden) {
  const auto sharing = [](auto& registration, auto& room) {
    const auto tree = pcl::make_shared<StockTree>();
    tree->setInputCloud(room.target);
    registration.setSearchMethodTarget(tree, true);
    Matrix first = poseBy(registration);
    EXPECT_EQ(poseBy(registration), first);
    EXPECT_EQ(detail::StockSearch<Point>::pointsIn(tree.get()), nullptr);
    return first;
  };
  EXPECT_LT(this->gapAfter(sharing), TestFixture::kIsIcp ? kSame : kAlike);
}

TEST_F(SamenessOfIcp, FollowsALargeTargetThatIsMovedInPlaceUnderTheUsersTree) {
  const auto moving = [](Icp& icp, Room& room) {
    icp.setSearchMethodTarget(pcl::make_shared<StockTree>());
    poseBy(icp);
    room.target->getMatrixXfMap().row(1).array() += 0.15F;
    return poseBy(icp);
  };
  EXPECT_LT(gapAfter(moving, 3000, 40'000), kSame);
  EXPECT_NEAR(ours.getFitnessScore() / plain.getFitnessScore(), 1, 0.001);
}

TEST_F(SamenessOfGicp, SurvivesATargetThatIsCutShortInPlace) {
  const auto cutting = [](Gicp& gicp, Room& room) {
    poseBy(gicp);
    room.target->resize(3000);
    return poseBy(gicp);
  };
  EXPECT_LT(gapAfter(cutting), kAlike);
}

TEST_F(SamenessOfIcp, GivesARejectorTheUsersIndices) {
  struct EvenOnly : pcl::registration::CorrespondenceRejector {
    void getRemainingCorrespondences(const pcl::Correspondences& all,
                                     pcl::Correspondences& kept) override {
      kept.clear();
      std::copy_if(all.begin(), all.end(), std::back_inserter(kept),
                   [](const pcl::Correspondence& match) { return match.index_query % 2 == 0; });
    }
    void applyRejection(pcl::Correspondences& kept) override {
      getRemainingCorrespondences(*input_correspondences_, kept);
    }
  };
  const auto marked = [](Icp& icp, Room& room) {
    for (std::size_t i = 1; i < room.source->size(); i += 2) {
      (*room.source)[i].z += 0.2F;
    }
    icp.addCorrespondenceRejector(pcl::make_shared<EvenOnly>());
    return poseBy(icp);
  };
  EXPECT_LT(gapAfter(marked, 3000, 25'000), kSame);
}

TEST_F(SamenessOfIcp, LeavesAnEstimatorWithIndicesToTheBase) {
  const auto restricted = [](Icp& icp, Room& /*room*/) {
    const auto estimator =
        pcl::make_shared<pcl::registration::CorrespondenceEstimation<Point, Point>>();
    estimator->setIndicesSource(pcl::make_shared<Indices>(firstIndices(500)));
    icp.setCorrespondenceEstimation(estimator);
    return poseBy(icp);
  };
  EXPECT_EQ(gapAfter(restricted), 0);
  EXPECT_THAT(ours.getAlignReport().reason, HasSubstr("indices"));
}

/// It notes a query whose intensity is not that of a point of the room.
struct WithIntensity : pcl::PointRepresentation<Point> {
  WithIntensity() { nr_dimensions_ = 4; }
  void copyToFloatArray(const Point& point, float* out) const override {
    std::copy_n(point.data, 3, out);
    out[3] = point.intensity;
    blank += static_cast<int>(point.intensity == 0);
  }
  mutable int blank = 0;
};

TEST_F(SamenessOfIcp, QueriesTheUsersRepresentationWithWholePoints) {
  const auto coloured = [](Icp& icp, Room& /*room*/) {
    const auto representation = pcl::make_shared<WithIntensity>();
    icp.setPointRepresentation(representation);
    Matrix pose = poseBy(icp);  // From any other guess, PCL's ICP itself blanks the points.
    EXPECT_EQ(representation->blank, 0);
    return pose;
  };
  EXPECT_LT(gapAfter(coloured), kSame);
  SampledRegistration<Icp> sampled;
  Room room;
  room.setOn(sampled);
  coloured(sampled, room);
}

TEST_F(SamenessOfNonLinearIcp, KeepsToAPlanarWarpOrEstimatorFromAPoorGuess) {
  using namespace pcl::registration;
  const auto warped = pcl::make_shared<TransformationEstimationLM<Point, Point>>();
  warped->setWarpFunction(pcl::make_shared<WarpPointRigid3D<Point, Point>>());
  SampledRegistration<IcpNonLinear> sampled;
  for (const Any::TransformationEstimationPtr& estimator :
       std::vector<Any::TransformationEstimationPtr>{
           warped, pcl::make_shared<TransformationEstimation2D<Point, Point>>()}) {
    for (Any* icp : std::vector<Any*>{&ours, &sampled}) {
      Room().setOn(*icp);
      icp->setTransformationEstimation(estimator);
      const Matrix pose = poseBy(*icp, Eigen::Affine3f(Eigen::Translation3f(1.5, 0, 0)).matrix());
      EXPECT_TRUE(pose.row(2).isApprox(Matrix::Identity().row(2), 1e-6F)) << pose;
    }
  }
}

}  // namespace
}  // namespace pcl_rms::test
