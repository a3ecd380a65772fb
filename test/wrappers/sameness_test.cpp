#include "wrappers/sameness.h"

#include <future>

namespace pcl_rms::test {
namespace {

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

  EXPECT_EQ(this->mode(), AlignMode::Whole);
  EXPECT_EQ(this->ours.getAlignReport().sample_size, 0U);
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
  const auto stepwise = [&](auto& registration, auto& room) {
    registration.setMaximumIterations(1);
    Matrix pose = Matrix::Identity();
    for (int call = 0; call < 3; ++call) {
      // In place, PCL's NDT moves the points again at every trial step.
      auto moved = *room.source;
      registration.align(&registration == &this->ours ? *room.source : moved);
      *room.source = &registration == &this->ours ? *room.source : moved;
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
    registration.setMaximumIterations(3);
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
  const Matrix guess = (room.pose * Eigen::AngleAxisf(0.4F, Eigen::Vector3f::UnitZ())).matrix();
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

TYPED_TEST(Sameness, GivesOnePoseForOneCallWhateverCameBeforeAndOnAnyThreads) {
  const typename TestFixture::Room room;
  room.setOn(this->ours);
  const Matrix first = poseBy(this->ours);
  EXPECT_EQ(poseBy(this->ours), first);
  for (const unsigned threads : {2, 3, 0}) {
    this->ours.setNumberOfThreads(threads);
    typename TestFixture::Room(3000, 2500).setOn(this->ours);
    poseBy(this->ours, (room.pose * Eigen::AngleAxisf(0.4F, Eigen::Vector3f::UnitZ())).matrix());
    room.setOn(this->ours);
    EXPECT_EQ(poseBy(this->ours), first) << threads;
  }
}

TYPED_TEST(Sameness, StartsFromASampleOfTheCountThatIsSetUnlessSamplingIsOff) {
  for (const int count : {400, 1500}) {
    this->ours.getSampler()->setMaxPoints(count);
    EXPECT_LT(this->gapAfter(TestFixture::align), TestFixture::kIsIcp ? kSame : 3 * kAlike);
    EXPECT_EQ(this->mode(), TestFixture::kIsIcp ? AlignMode::Whole : AlignMode::Sample);
    EXPECT_EQ(this->ours.getAlignReport().sample_size, TestFixture::kIsIcp ? 0U : count);
  }
  this->ours.setSampling(false);
  poseBy(this->ours);
  EXPECT_EQ(this->mode(), AlignMode::Whole);
  EXPECT_EQ(this->ours.getAlignReport().sample_size, 0U);
}

TYPED_TEST(Sameness, AgreesAfterEachOfASequenceOfRandomCalls) {
  using Points = typename TestFixture::Room::Points;
  const auto call = [](TypeParam& registration, auto& room, int which, float amount) {
    const auto part = [&](const Points& cloud) {
      return pcl::make_shared<Points>(cloud, firstIndices(2000 + static_cast<int>(900 * amount)));
    };
    switch (which) {
      case 0:
        return registration.setInputSource(part(*room.source));
      case 1:
        return registration.setInputTarget(part(*room.target));
      case 2:
        return room.setOn(registration);
      case 3:
        return registration.setMaximumIterations(1 + static_cast<int>(20 * amount));
      case 4:
        return registration.setMaxCorrespondenceDistance(0.4 + amount);
      case 5:
        registration.setSearchMethodTarget(
            pcl::make_shared<pcl::search::KdTree<typename TestFixture::PointT>>());
        return;
      case 6:
        room.target->getMatrixXfMap().row(2).array() += amount / 20;
        return registration.setInputTarget(room.target);
      default:
        poseBy(registration, (room.pose * Eigen::Translation3f(amount / 9, 0, 0)).matrix());
    }
  };
  typename TestFixture::Room of_plain(3000, 3000);
  typename TestFixture::Room of_ours(3000, 3000);
  of_plain.setOn(this->plain);
  of_ours.setOn(this->ours);
  this->ours.setCoarseStage(false);
  Random random(5);
  for (int step = 0; step < 40; ++step) {
    const int which = random.below(10);
    const float amount = random(0, 1);
    SCOPED_TRACE("step " + std::to_string(step) + ", call " + std::to_string(which));
    call(this->plain, of_plain, which, amount);
    call(this->ours, of_ours, which, amount);
    ASSERT_LT(apart(this->ours.getFinalTransformation(), this->plain.getFinalTransformation()),
              TestFixture::kIsIcp ? kSame : kAlike);
    ASSERT_EQ(this->ours.hasConverged(), this->plain.hasConverged());
    ASSERT_EQ(this->ours.getInputSource()->size(), this->plain.getInputSource()->size());
    if (which > 6) {
      ASSERT_NEAR(this->ours.getFitnessScore() / this->plain.getFitnessScore(), 1, 0.01);
    }
  }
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

TEST_F(SamenessOfPlaneIcp, RunsOnAllPointsInAMapAndTurnsTheNormals) {
  const auto normals_turn = [](auto& icp, auto& room) {
    Room::Points moved;
    icp.align(moved);
    const Eigen::Affine3f pose(icp.getFinalTransformation());
    EXPECT_TRUE(moved.back().getNormalVector3fMap().isApprox(
        pose.linear() * room.source->back().getNormalVector3fMap(), 1e-5F));
    return pose.matrix();
  };
  EXPECT_LT(gapAfter(normals_turn, 3000, 25'000), kSame);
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
  EXPECT_LT(gapAfter(round), kAlike);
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

#if PCL_VERSION_COMPARE(>, 1, 15, 1)
TEST_F(SamenessOfNdt, LooksInTheNeighbourhoodThatIsSet) {
  using Method = pcl::NeighborSearchMethod;
  ours.setCoarseStage(false);
  for (const Method method :
       {Method::DIRECT27, Method::DIRECT26, Method::DIRECT7, Method::DIRECT1}) {
    plain.setNeighborhoodSearchMethod(method);
    ours.setNeighborhoodSearchMethod(method);
    EXPECT_LT(gapAfter(align, 3000, 20'000), kAlike);
    EXPECT_EQ(mode(), AlignMode::Whole);
    EXPECT_NEAR(ours.getTransformationLikelihood() / plain.getTransformationLikelihood(), 1, 0.01);
  }
}
#endif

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

TEST(SamenessOfAnotherBase, RunsItOnceOnAllPointsAndPassesOnWhatItThrows) {
  const RoomPair<Point> room;
  Accelerated<Foreign> foreign;
  room.setOn(foreign);
  poseBy(foreign, room.pose.matrix());
  EXPECT_THAT(foreign.sizes, testing::ElementsAre(4000));
  EXPECT_EQ(foreign.getAlignReport().mode, AlignMode::Plain);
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

}  // namespace
}  // namespace pcl_rms::test
