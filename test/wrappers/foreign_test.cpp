// Other projects' classes, by stand-ins that have their members.

#include "wrappers/sameness.h"
#include "wrappers/stand_ins/lsq_gicp.h"
#include "wrappers/stand_ins/small_gicp.h"
#if PCL_VERSION_COMPARE(>=, 1, 13, 0)
#include "wrappers/stand_ins/ndt_omp.h"
#endif

namespace pcl_rms::test {
namespace {

template <typename Base>
struct ForeignGicp : Sameness<Base> {
  ForeignGicp() {
    this->plain.setTransformationEpsilon(5e-4);
    this->ours.setTransformationEpsilon(5e-4);
  }
};
using ForeignGicps =
    testing::Types<stand_in::FastGICP, stand_in::NanoGICP, stand_in::RegistrationPCL>;
TYPED_TEST_SUITE(ForeignGicp, ForeignGicps, );

TYPED_TEST(ForeignGicp, GivesTheBasesPoseAndHessianOnAnyThreads) {
  EXPECT_LT(this->gapAfter(TestFixture::align), kSame);
  EXPECT_EQ(this->mode(), AlignMode::Whole);
  EXPECT_TRUE(this->ours.getFinalHessian().isApprox(this->plain.getFinalHessian(), 0.01));
  const Matrix pose = this->ours.getFinalTransformation();
  this->ours.setNumberOfThreads(3);
  typename TestFixture::Room().setOn(this->ours);
  EXPECT_EQ(poseBy(this->ours), pose);
}

TYPED_TEST(ForeignGicp, LeavesAForkWithAnotherCostOrMotionToItself) {
  for (const stand_in::Edits& edits : {stand_in::Edits{0.1}, {INFINITY, 1e-3, true}}) {
    this->plain.edits = this->ours.edits = edits;
    EXPECT_LT(this->gapAfter(TestFixture::align), kSame);
    EXPECT_EQ(this->mode(), AlignMode::Plain);
    EXPECT_EQ(this->ours.getFinalTransformation()(2, 3) == 0, edits.is_planar);
  }
}

TYPED_TEST(ForeignGicp, KeepsAForksOwnCovariances) {
  this->plain.edits.across = this->ours.edits.across = 0.1;
  EXPECT_LT(this->gapAfter(TestFixture::align), kSame);
  EXPECT_TRUE(this->ours.getFinalHessian().isApprox(this->plain.getFinalHessian(), 0.01));
}

TYPED_TEST(ForeignGicp, TakesASubclassForUnknown) {
  struct Subclass : TypeParam {};
  Accelerated<Subclass> subclass;
  setUp(subclass);
  subclass.setTransformationEpsilon(5e-4);
  const typename TestFixture::Room room;
  room.setOn(subclass);
  room.setOn(this->plain);
  EXPECT_LT(apart(poseBy(subclass), poseBy(this->plain)), kSame);
  EXPECT_EQ(subclass.getAlignReport().mode, AlignMode::Plain);
}

using SamenessOfDlio = ForeignGicp<stand_in::NanoGICP>;

TEST_F(SamenessOfDlio, ReportsTheErrorAndMatchesOfAllPointsAlsoAfterASample) {
  for (const AlignMode wanted : {AlignMode::Whole, AlignMode::Sample}) {
    EXPECT_LT(gapAfter(align), kSame);
    EXPECT_EQ(mode(), wanted);
    EXPECT_NEAR(ours.getFinalError() / plain.getFinalError(), 1, 0.01);
    EXPECT_NEAR(ours.num_correspondences, plain.num_correspondences, 2);
    EXPECT_EQ(ours.source_density_, plain.source_density_);
    ours.getSampler()->setMaxPoints(500);
  }
}

#if PCL_VERSION_COMPARE(>=, 1, 13, 0)
struct SamenessOfNdtOmp : Sameness<stand_in::NormalDistributionsTransform> {
  /// From near the pose, since it has no line search.
  static Matrix alignClosely(Any& ndt, Room& room) {
    ndt.setTransformationEpsilon(1e-3);
    return poseBy(ndt, (room.pose * Eigen::Translation3f(0.02F, 0, 0)).matrix());
  }
};

TEST_F(SamenessOfNdtOmp, GivesThePoseAndTheProbabilityInEachNeighbourhood) {
  using namespace stand_in;
  for (const NeighborSearchMethod method : {KDTREE, DIRECT26, DIRECT7, DIRECT1}) {
    SCOPED_TRACE(method);
    plain.search_method = ours.search_method = method;
    ours.setCoarseStage(false);
    EXPECT_LT(gapAfter(alignClosely, 3000, 20'000), kSame);
    EXPECT_EQ(mode(), AlignMode::Whole);
    EXPECT_EQ(ours.getFinalNumIteration(), plain.getFinalNumIteration());
    EXPECT_NEAR(ours.getTransformationProbability() / plain.getTransformationProbability(), 1,
                1e-3);
  }
}

TEST_F(SamenessOfNdtOmp, LeavesAForkWithAPriorToItself) {
  plain.prior = ours.prior = 50;
  EXPECT_EQ(gapAfter(alignClosely, 3000, 20'000), 0);
  EXPECT_EQ(mode(), AlignMode::Plain);
}
#endif

}  // namespace
}  // namespace pcl_rms::test
