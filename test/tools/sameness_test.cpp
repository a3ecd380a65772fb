// Users' programs, each run on a plain class and on the accelerated one through a base reference.

#include <pcl/registration/gicp.h>
#include <pcl/registration/icp_nl.h>
#include <pcl/registration/ndt.h>
#include <pcl/registration/transformation_estimation_2D.h>
#include <pcl/registration/warp_point_rigid_3d.h>
#include <pcl_rms/accelerated.h>
#include <pcl_rms/sampled_registration.h>

#include <future>

#include "support/errors.h"
#include "support/room.h"

namespace pcl_rms::test {
namespace sameness {

using Icp = pcl::IterativeClosestPoint<Point, Point>;
using IcpNonLinear = pcl::IterativeClosestPointNonLinear<Point, Point>;
using IcpWithNormals = pcl::IterativeClosestPointWithNormals<pcl::PointNormal, pcl::PointNormal>;
using Gicp = pcl::GeneralizedIterativeClosestPoint<Point, Point>;
using Ndt = pcl::NormalDistributionsTransform<Point, Point>;
using Matrix = Eigen::Matrix4f;

constexpr float kSame = 1e-3F;  ///< Metres between two runs on the same points.
/// Between two runs that stop near the same minimum. Older PCL gives NDT far wider cells.
constexpr float kAlike = PCL_VERSION_COMPARE(<, 1, 12, 0) ? 0.03F : 0.02F;

template <typename Registration>
void setUp(Registration& registration) {
  registration.setMaxCorrespondenceDistance(0.5);
  registration.setMaximumIterations(30);
  registration.setTransformationEpsilon(std::is_base_of_v<Gicp, Registration> ? 5e-4 : 1e-6);
}

template <typename Registration>
Matrix poseBy(Registration& registration, const Matrix& guess = Matrix::Identity()) {
  pcl::PointCloud<typename detail::PartsOf<Registration>::SourcePoint> moved;
  registration.align(moved, guess);
  return registration.getFinalTransformation();
}

template <typename Base>
class Sameness : public testing::Test {
 protected:
  using PointT = typename detail::PartsOf<Base>::SourcePoint;
  using Any = pcl::Registration<PointT, PointT>;
  using Room = RoomPair<PointT>;
  static constexpr bool kIsIcp = detail::familyOf<Base>() == detail::Family::Icp;

  Sameness() {
    setUp(plain);
    setUp(ours);
  }

  /// How far apart program(registration, room) leaves the two. Each has a room of its own.
  template <typename Program>
  float gapAfter(const Program& program, std::size_t sources = 4000, std::size_t targets = 6000) {
    const auto run = [&](Base& registration) {
      Room room(sources, targets);
      room.setOn(registration);
      return Matrix(program(registration, room));
    };
    const Matrix wanted = run(plain);
    const Matrix found = run(ours);
    EXPECT_EQ(ours.hasConverged(), plain.hasConverged());
    return apart(found, wanted);
  }
  static Matrix align(Any& registration, Room& /*room*/) { return poseBy(registration); }
  AlignMode mode() const { return ours.getAlignReport().mode; }

  Base plain;
  Accelerated<Base> ours;
};

using Bases = testing::Types<Icp, IcpNonLinear, IcpWithNormals, Gicp, Ndt>;
TYPED_TEST_SUITE(Sameness, Bases, );

TYPED_TEST(Sameness, HoldsTheUsersCloudsAndGivesTheBasesOutputAndScore) {
  const typename TestFixture::Room room;
  room.source->header.frame_id = "lidar";
  typename TestFixture::Room::Points wanted;
  typename TestFixture::Room::Points found;
  EXPECT_EQ(this->mode(), AlignMode::None);
  room.setOn(this->plain);
  this->plain.align(wanted);
  typename TestFixture::Any& any = this->ours;
  typename TestFixture::Any& plain_one = this->plain;
  room.setOn(any);
  any.align(found);

  EXPECT_EQ(this->mode(), TestFixture::kIsIcp ? AlignMode::Whole : AlignMode::Sample);
  EXPECT_EQ(this->ours.getAlignReport().reason.empty(), !TestFixture::kIsIcp);
  EXPECT_TRUE(any.hasConverged());
  EXPECT_LT(apart(any.getFinalTransformation(), room.pose.matrix()),
            1.2 * apart(this->plain.getFinalTransformation(), room.pose.matrix()) + kSame);
  EXPECT_EQ(any.getInputSource(), room.source);
  EXPECT_EQ(any.getInputTarget(), room.target);
  EXPECT_EQ(*any.getIndices(), *plain_one.getIndices());
  EXPECT_EQ(any.getClassName(), plain_one.getClassName());
  EXPECT_EQ(any.getMaximumIterations(), 30);
  EXPECT_EQ(any.getSearchMethodTarget()->getInputCloud(), room.target);
  EXPECT_NEAR(any.getFitnessScore() / this->plain.getFitnessScore(), 1, 0.01);
  EXPECT_NEAR(any.getFitnessScore(0.01) / this->plain.getFitnessScore(0.01), 1, 0.02);
  EXPECT_EQ(found.header.frame_id, "lidar");
  ASSERT_EQ(found.size(), wanted.size());
  const auto values = [](auto& cloud) {  // The position, and the intensity or a part of the normal.
    return cloud.getMatrixXfMap(5, sizeof(cloud[0]) / sizeof(float), 0);
  };
  EXPECT_LT((values(found) - values(wanted)).cwiseAbs().maxCoeff(), kAlike);
}

TYPED_TEST(Sameness, ReadsIndicesAsIndicesOfTheUsersCloud) {
  const typename TestFixture::Room room;
  const auto both = roomOf<typename TestFixture::PointT>(3, 5000, Eigen::Affine3f::Identity());
  const pcl::IndicesPtr second(new Indices(without(firstIndices(9000), firstIndices(5000))));
  *both += *room.source;
  const auto run = [&](typename TestFixture::Any& registration, bool has_indices) {
    registration.setInputTarget(room.target);
    registration.setInputSource(has_indices ? both : room.source);
    if (has_indices) {
      registration.setIndices(second);
    }
    return poseBy(registration);
  };
  // PCL's ICP ignores them. Its GICP and NDT mean to heed them, but read the wrong points.
  EXPECT_LT(apart(run(this->ours, true), run(this->plain, TestFixture::kIsIcp)), kAlike);
  EXPECT_EQ(static_cast<typename TestFixture::Any&>(this->ours).getIndices(), second);
}

TYPED_TEST(Sameness, RegistersTheSourceAsItIsAtAlign) {
  const auto refilled = [](auto& registration, auto& room) {
    poseBy(registration);
    for (auto& point : *room.source) {
      point.x += 0.1F;
    }
    return poseBy(registration);
  };
  EXPECT_LT(this->gapAfter(refilled), kAlike);
}

TYPED_TEST(Sameness, HeedsAnEditToTheTargetWhereTheBaseDoes) {
  const auto edited = [](auto& registration, auto& room) {
    poseBy(registration);
    std::reverse(room.target->begin(), room.target->end());
    for (auto& point : *room.target) {
      point.y += 0.1F;
    }
    if (!TestFixture::kIsIcp) {  // These must be told.
      registration.setInputTarget(room.target);
    }
    return poseBy(registration);
  };
  EXPECT_LT(this->gapAfter(edited), kAlike);
}

TYPED_TEST(Sameness, GoesOnFromTheLastCallWhenAlignedInPlace) {
  const auto stepwise = [](auto& registration, auto& room) {
    registration.setMaximumIterations(1);
    Matrix pose = Matrix::Identity();
    for (int call = 0; call < 3; ++call) {
      registration.align(*room.source);
      pose = registration.getFinalTransformation() * pose;
    }
    EXPECT_EQ(room.source->size(), 4000U);
    return pose;
  };
  EXPECT_LT(this->gapAfter(stepwise), kSame);
  setUp(this->ours);
  typename TestFixture::Room room;
  const Eigen::Vector4f last = room.source->back().getVector4fMap();
  room.setOn(this->ours);
  this->ours.align(*room.source);
  EXPECT_TRUE(room.source->back().getVector4fMap().isApprox(
      this->ours.getFinalTransformation() * last, 1e-5F));
}

TYPED_TEST(Sameness, ShowsACallbackWhatTheBaseDoes) {
  using Points = typename TestFixture::Room::Points;
  std::vector<std::vector<std::size_t>> seen;
  const auto watched = [&](auto& registration, auto& /*room*/) {
    std::function<void(const Points&, const Indices&, const Points&, const Indices&)> callback =
        [&](const Points& source, const Indices& matched, const Points& target, const Indices&) {
          seen.back().insert(seen.back().end(), {source.size(), target.size(), matched.size()});
        };
    seen.emplace_back();
    registration.setMaximumIterations(5);
    registration.registerVisualizationCallback(callback);
    return poseBy(registration);
  };
  EXPECT_LT(this->gapAfter(watched), kSame);
  EXPECT_EQ(seen[0], seen[1]);
}

TYPED_TEST(Sameness, LeavesASmallCloudToTheBase) {
  EXPECT_EQ(this->gapAfter(TestFixture::align, 397, 900), 0);
  EXPECT_EQ(this->mode(), AlignMode::Plain);
}

TYPED_TEST(Sameness, KeepsARightGuessWithAFifthInCommonOrPastTheMapsEdge) {
  for (const float end : {1.6F, 99.0F}) {
    const typename TestFixture::Room room(9000, 9000);
    const auto drop = [](auto& cloud, const auto& goes) {
      cloud.erase(std::remove_if(cloud.begin(), cloud.end(), goes), cloud.end());
    };
    drop(*room.source, [&](const auto& point) { return point.x > end; });
    drop(*room.target, [](const auto& point) { return point.x < -1.6F; });
    const auto error = [&](TypeParam& registration) {
      room.setOn(registration);
      return apart(poseBy(registration, room.pose.matrix()), room.pose.matrix());
    };
    EXPECT_LT(error(this->ours), 1.5 * error(this->plain) + 5 * kSame) << end;
    EXPECT_FALSE(this->ours.getAlignReport().used_coarse_stage);
  }
}

TYPED_TEST(Sameness, FindsThePoseFromAPoorGuessOnlyWithTheCoarseStage) {
  if (std::is_same_v<TypeParam, IcpWithNormals>) {
    GTEST_SKIP() << "it finds this pose by itself";
  }
  const typename TestFixture::Room room;
  const Matrix guess = (room.pose * Eigen::Translation3f(0, 1, 0)).matrix();
  this->ours.setMaximumIterations(6);
  room.setOn(this->ours);
  EXPECT_LT(apart(poseBy(this->ours, guess), room.pose.matrix()), 2.5 * kAlike);
  EXPECT_TRUE(this->ours.getAlignReport().used_coarse_stage);
  this->ours.setCoarseStage(false);
  EXPECT_GT(apart(poseBy(this->ours, guess), room.pose.matrix()), 0.25);
}

TYPED_TEST(Sameness, TakesNoPullFromTheOrderOfTheRows) {
  const auto pull = [](TypeParam& registration) {
    const typename TestFixture::Room room;
    room.setOn(registration);
    const Matrix shuffled = poseBy(registration);
    std::sort(room.source->begin(), room.source->end(), [](auto& a, auto& b) { return a.x < b.x; });
    registration.setInputSource(room.source);
    return apart(poseBy(registration), shuffled);
  };
  EXPECT_LT(pull(this->ours), pull(this->plain) + 3 * kSame);
}

TYPED_TEST(Sameness, LetsGoOfOldCloudsAndGivesACopyItsOwnSampler) {
  typename TestFixture::Room room;
  room.setOn(this->ours);
  const Matrix pose = poseBy(this->ours);
  const auto old_target = room.target;
  room = typename TestFixture::Room();
  room.setOn(this->ours);
  EXPECT_LT(apart(poseBy(this->ours), pose), kSame);
  EXPECT_EQ(old_target.use_count(), 1);
  if constexpr (std::is_copy_constructible_v<TypeParam>) {
    this->ours.getSampler()->setMaxPoints(777);
    const Accelerated<TypeParam> copy = this->ours;
    EXPECT_NE(copy.getSampler(), this->ours.getSampler());
    EXPECT_EQ(copy.getSampler()->getMaxPoints(), 777);
  }
}

using SamenessOfIcp = Sameness<Icp>;
using SamenessOfNonLinearIcp = Sameness<IcpNonLinear>;
using SamenessOfPlaneIcp = Sameness<IcpWithNormals>;
using SamenessOfGicp = Sameness<Gicp>;
using SamenessOfNdt = Sameness<Ndt>;

TEST_F(SamenessOfPlaneIcp, SamplesInAMapAndStillTurnsTheNormals) {
  const auto normals_turn = [](auto& icp, auto& room) {
    Room::Points moved;
    icp.align(moved);
    const Eigen::Affine3f pose(icp.getFinalTransformation());
    EXPECT_TRUE(moved.back().getNormalVector3fMap().isApprox(
        pose.linear() * room.source->back().getNormalVector3fMap(), 1e-5F));
    return pose.matrix();
  };
  EXPECT_LT(gapAfter(normals_turn, 3000, 25'000), kSame);
  EXPECT_EQ(mode(), AlignMode::Sample);
  EXPECT_EQ(ours.getMaximumIterations(), 30);
}

TEST_F(SamenessOfGicp, RefinesADenseSourceOverAPartOfIt) {
  EXPECT_LT(gapAfter(align, 33'000, 33'000), 3 * kSame);
  EXPECT_EQ(mode(), AlignMode::Sample);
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

TEST_F(SamenessOfGicp, FallsBackAsThePlainOneDoesInATargetThatItHasSampledIn) {
  const auto twice = [](Gicp& gicp, Room& room) {
    poseBy(gicp);
    gicp.setMaximumIterations(3);
    gicp.setInputSource(room.source);
    return poseBy(gicp);
  };
  EXPECT_LE(gapAfter(twice), PCL_VERSION_COMPARE(<, 1, 14, 0) ? 0 : kSame);
  EXPECT_EQ(mode(), AlignMode::Whole);
}

TEST_F(SamenessOfGicp, UsesTheUsersCovariances) {
  const auto round = [](Gicp& gicp, Room& room) {
    const auto of = [](const Cloud& cloud) {
      return pcl::make_shared<Covariances>(cloud.size(), 2 * Eigen::Matrix3d::Identity());
    };
    gicp.setSourceCovariances(of(*room.source));
    gicp.setTargetCovariances(of(*room.target));
    Matrix pose = poseBy(gicp);
    EXPECT_TRUE(gicp.mahalanobis(3999).isApprox(Eigen::Matrix3d::Identity() / 4, 1e-5));
    return pose;
  };
  gapAfter(round);  // It is then a point-to-point ICP, and where that stops differs.
  const Matrix truth = Room().pose.matrix();
  EXPECT_LT(apart(ours.getFinalTransformation(), truth),
            1.5 * apart(plain.getFinalTransformation(), truth));
}

TEST_F(SamenessOfNdt, BuildsNoTreeThatIsTurnedOffAndGivesTheLikelihoodOfAllPoints) {
  const auto treeless = [](Any& ndt, Room& /*room*/) {
    const auto tree = pcl::make_shared<pcl::search::KdTree<Point>>();
    ndt.setSearchMethodTarget(tree, true);
    Matrix pose = poseBy(ndt);
    EXPECT_EQ(tree->getInputCloud(), nullptr);
    EXPECT_EQ(ndt.getSearchMethodTarget(), tree);
    return pose;
  };
  EXPECT_LT(gapAfter(treeless), kAlike);
#if PCL_VERSION_COMPARE(>=, 1, 13, 0)
  EXPECT_NEAR(ours.getTransformationLikelihood() / plain.getTransformationLikelihood(), 1, 0.01);
#endif
}

/// Like fast_gicp, it keeps something of its source from the setter, and may throw.
struct Foreign : pcl::Registration<Point, Point> {
  void setInputSource(const Cloud::ConstPtr& cloud) override {
    Registration::setInputSource(cloud);
    prepared = cloud->size();
  }
  void computeTransformation(Cloud& /*output*/, const Matrix& guess) override {
    EXPECT_EQ(prepared, input_->size());
    sizes.push_back(prepared);
    if (throws) {
      throw std::runtime_error("the base gives up");
    }
    final_transformation_ = guess;
    converged_ = true;
  }
  std::size_t prepared = 0;
  std::vector<std::size_t> sizes;
  bool throws = false;
};

TEST(SamenessOfAnotherBase, ChangesTheSourceThroughItsSetterAndRestoresItAfterAThrow) {
  const RoomPair<Point> room;
  Accelerated<Foreign> foreign;
  room.setOn(foreign);
  poseBy(foreign, room.pose.matrix());
  EXPECT_THAT(foreign.sizes, testing::ElementsAre(300, 4000));
  foreign.throws = true;
  EXPECT_THAT(errorOf([&] { poseBy(foreign); }), HasSubstr("gives up"));
  EXPECT_EQ(foreign.getInputSource(), room.source);
  EXPECT_EQ(foreign.prepared, 4000U);
}

TEST(SampledRegistration, FailsOnAnIndexOutsideItsSampleAndGivesACopyItsOwnSampler) {
  const RoomPair<Point> room;
  SampledRegistration<Foreign> sampled;
  room.setOn(sampled);
  SampledRegistration<Foreign> copy = sampled;
  EXPECT_NE(copy.getSampler(), sampled.getSampler());
  auto other_thread = std::async(std::launch::async, [&] {
    room.setOn(copy);
    return poseBy(copy, room.pose.matrix());
  });
  sampled.setIndices(pcl::make_shared<Indices>(firstIndices(4000)));
  room.setOn(sampled);
  poseBy(sampled);
  EXPECT_FALSE(sampled.hasConverged());
  EXPECT_EQ(other_thread.get(), room.pose.matrix());
}

}  // namespace sameness
}  // namespace pcl_rms::test
