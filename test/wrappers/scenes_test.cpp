// Scenes in which anything but the base's own iterations on all points ends elsewhere.

#include "wrappers/sameness.h"

namespace pcl_rms::test {
namespace {

Cloud::Ptr drawnFrom(std::uint32_t seed, std::size_t count, float noise,
                     const std::function<Eigen::Vector3f(float, float, float)>& surface) {
  Random random(seed);
  Cloud::Ptr cloud(new Cloud(count, 1));
  for (Point& point : *cloud) {
    const Eigen::Vector3f at{random(0, 1), random(0, 1), random(0, 1)};
    point.getVector3fMap() = surface(at[0], at[1], at[2]) +
                             noise * Eigen::Vector3f{random(-1, 1), random(-1, 1), random(-1, 1)};
  }
  return cloud;
}

/// Twenty steps beside a wall.
Cloud::Ptr stairsFrom(float first_step, std::uint32_t seed) {
  return drawnFrom(seed, 5000, 0.008F, [&](float along, float across, float face) {
    const float place = first_step + 20 * along;
    const float step = std::floor(place);
    return face < 0.2F   ? Eigen::Vector3f(0.3F * place, 0.8F, 0.18F * place + 0.2F + across)
           : face < 0.6F ? Eigen::Vector3f(0.3F * place, 1.6F * across - 0.8F, 0.18F * (step + 1))
                         : Eigen::Vector3f(0.3F * step, 1.6F * across - 0.8F, 0.18F * place);
  });
}

template <typename Registration>
Matrix poseIn(Registration&& registration, const Cloud::Ptr& source, const Cloud::Ptr& target,
              const Eigen::Vector3f& guess) {
  registration.setInputTarget(target);
  registration.setInputSource(source);
  return poseBy(registration, Eigen::Affine3f(Eigen::Translation3f(guess)).matrix());
}

template <typename Base>
using Scenes = Sameness<Base>;
using Solvers = testing::Types<Icp, Gicp, Ndt>;
TYPED_TEST_SUITE(Scenes, Solvers, );

TYPED_TEST(Scenes, KeepTheBasesStepOfAStaircaseWhereAnotherWouldOverlapMore) {
  SampledRegistration<TypeParam> sampled;
  setUp(sampled);
  for (std::uint32_t seed = 1; seed <= 6; ++seed) {
    const Cloud::Ptr source = stairsFrom(static_cast<float>(6 + seed % 4), seed);
    const Cloud::Ptr target = stairsFrom(0, 100 + seed);
    const auto shift = [&](TypeParam& registration) {
      return Eigen::Vector4f(poseIn(registration, source, target, {0.04F, 0.02F, 0}).col(3));
    };
    // Changing the points' last bits moves PCL's GICP by 2 cm here. A step is 35 cm.
    EXPECT_LT((shift(this->ours) - shift(this->plain)).norm(), 3 * kAlike) << seed;
    EXPECT_FALSE(this->ours.getAlignReport().used_coarse_stage);
    sampled.setCoarseStage(false);
    const Eigen::Vector4f reached = shift(sampled);
    sampled.setCoarseStage(true);
    EXPECT_EQ(shift(sampled), reached) << seed;
  }
}

TEST_F(SamenessOfGicp, LeavesWhatAPipeAPlaneOrASphereDoesNotHoldNearTheGuess) {
  using Eigen::Vector3f;
  const std::vector<std::function<Vector3f(float, float, float)>> surfaces{
      [](float u, float v, float) {
        return Vector3f(8 * u, std::cos(6.283F * v), std::sin(6.283F * v));
      },
      [](float u, float v, float) { return Vector3f(8 * u - 4, 8 * v - 4, -1); },
      [](float u, float v, float w) {
        return Vector3f(2 * Vector3f(u - 0.5F, v - 0.5F, w - 0.5F).normalized());
      }};
  for (const auto& surface : surfaces) {
    float of_plain = 0;
    float of_ours = 0;
    for (std::uint32_t seed = 1; seed <= 4; ++seed) {
      const Cloud::Ptr source = drawnFrom(seed, 5000, 0.005F, surface);
      const Cloud::Ptr target = drawnFrom(100 + seed, 5000, 0.005F, surface);
      of_plain += apart(poseIn(plain, source, target, {0, 0, 0.03F}), Matrix::Identity()) / 4;
      of_ours += apart(poseIn(ours, source, target, {0, 0, 0.03F}), Matrix::Identity()) / 4;
    }
    EXPECT_LT(of_ours, 1.5 * of_plain + kSame);
    EXPECT_EQ(mode(), AlignMode::Whole);
  }
}

// With fused multiply-add, PCL itself rounds otherwise.
#if defined(__x86_64__) && !defined(__FMA__)
// Its line search stalls by rounding, so a solver that only nearly agrees ends centimetres away.
TEST_F(SamenessOfGicp, FollowsBfgsToTheLastBitOfMostPoses) {
#if PCL_VERSION_COMPARE(>=, 1, 14, 0)
  plain.useBFGS();
  ours.useBFGS();
#endif
  int same = 0;
  for (std::uint32_t seed = 1; seed <= 10; ++seed) {
    const Cloud::Ptr source = stairsFrom(static_cast<float>(6 + seed % 4), seed);
    const Cloud::Ptr target = stairsFrom(0, 100 + seed);
    const Eigen::Vector3f guess(0.02F * static_cast<float>(seed % 3), 0, 0);
    same += static_cast<int>(poseIn(ours, source, target, guess) ==
                             poseIn(plain, source, target, guess));
  }
  EXPECT_GE(same, 7);
  EXPECT_EQ(mode(), AlignMode::Whole);
}
#endif

TEST_F(SamenessOfIcp, FitsThreeFacesOfAPartToItsModelAsClosely) {
  const auto faces = [](int count) {
    return [count](float u, float v, float w) {
      const auto face = static_cast<int>(static_cast<float>(count) * w);
      Eigen::Vector3f unit;
      unit[face % 3] = face < 3 ? 1 : -1;
      unit[(face + 1) % 3] = 2 * u - 1;
      unit[(face + 2) % 3] = 2 * v - 1;
      return Eigen::Vector3f(unit.cwiseProduct(Eigen::Vector3f(60, 40, 25)));
    };
  };
  const auto millimetres = [&](Icp& icp) {
    icp.setMaxCorrespondenceDistance(5);
    icp.setMaximumIterations(100);
    icp.setTransformationEpsilon(1e-10);
    return apart(poseIn(icp, drawnFrom(1, 4000, 0.05F, faces(3)), drawnFrom(2, 40'000, 0, faces(6)),
                        {1, -0.5F, 0.7F}),
                 Matrix::Identity());
  };
  EXPECT_NEAR(millimetres(ours) / millimetres(plain), 1, 0.15);
  EXPECT_EQ(mode(), AlignMode::Whole);
}

TEST_F(SamenessOfIcp, ClosesALoopInALargeSubmapAsThePlainOneDoes) {
  const auto closing = [](Icp& icp, Room& room) {
    icp.setMaxCorrespondenceDistance(30);
    icp.setMaximumIterations(100);
    icp.setEuclideanFitnessEpsilon(1e-6);
    return poseBy(icp, (room.pose * Eigen::Translation3f(0.5F, 0.3F, 0)).matrix());
  };
  EXPECT_LT(gapAfter(closing, 3000, 40'000), kSame);
  EXPECT_EQ(mode(), AlignMode::Whole);
  EXPECT_NEAR(ours.getFitnessScore() / plain.getFitnessScore(), 1, 0.001);
}

}  // namespace
}  // namespace pcl_rms::test
