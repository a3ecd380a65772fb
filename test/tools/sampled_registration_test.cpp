#include <pcl/common/angles.h>
#include <pcl/filters/voxel_grid.h>
#include <pcl/registration/gicp.h>
#include <pcl/registration/icp.h>
#include <pcl/registration/icp_nl.h>
#include <pcl/registration/ndt.h>
#include <pcl_rms/sampled_registration.h>
#include <pcl_rms/sampler_factory.h>

#include "formats/positions.h"
#include "simulation/worlds.h"
#include "support/clouds.h"
#include "support/errors.h"

namespace pcl_rms::test {
namespace {

using PclGicp = pcl::GeneralizedIterativeClosestPoint<Point, Point>;

/// Two scans of a simulated street, 0.17 m apart and voxelized as a user's would be.
class SampledPair : public testing::Test {
 protected:
  Cloud::Ptr scanAt(std::size_t frame) const {
    const tools::Scan scan = world.scan(frame);
    Cloud::Ptr cloud(new Cloud(scan.size(), 1));
    const tools::Positions positions(scan);
    for (std::size_t i = 0; i < scan.size(); ++i) {
      (*cloud)[i].getVector3fMap() = positions[i].cast<float>();
    }
    VoxelSampling<Point> voxel;
    voxel.setLeafSize(0.25F);
    voxel.setRangeLimits(0, 30);
    voxel.setInputCloud(cloud);
    voxel.filter(*cloud);
    return cloud;
  }

  /// From a guess that is 0.3 m and 2 degrees off: how far from the truth a point 10 m ahead ends.
  double errorOf(const pcl::Registration<Point, Point>::Ptr& registration) {
    registration->setInputTarget(target);
    registration->setInputSource(source);
    registration->align(aligned, (step * Eigen::Translation3f(0, 0.3F, 0) *
                                  Eigen::AngleAxisf(0.035F, Eigen::Vector3f::UnitZ()))
                                     .matrix());
    return ((registration->getFinalTransformation() - step.matrix()) * Eigen::Vector4f(10, 0, 0, 1))
        .norm();
  }

  /// Checks the sampled registration against the plain one, both at their default settings.
  template <typename Base>
  void check(double most) {
    const pcl::Registration<Point, Point>::Ptr sampled(new SampledRegistration<Base>);
    const double plain = errorOf(pcl::Registration<Point, Point>::Ptr(new Base));
    const double error = errorOf(sampled);
    std::printf("%s: %.1f mm, and sampled %.1f mm\n", sampled->getClassName().c_str(), 1000 * plain,
                1000 * error);
    EXPECT_LT(error, 1.25 * plain + 0.004) << "where GICP stalls is millimetres of chance";
    EXPECT_LT(error, most) << "the guess is 0.65 m off";
    EXPECT_EQ(sampled->getInputSource()->size(), 1500U);
    EXPECT_EQ(sampled->getInputTarget(), target);
    ASSERT_EQ(aligned.size(), source->size());
    const Eigen::Vector4f last =
        sampled->getFinalTransformation() * source->back().getVector4fMap();
    EXPECT_TRUE(aligned.back().getVector4fMap().isApprox(last));
  }

  tools::World world = tools::makeWorld("street", 3, 3);
  Cloud::Ptr target = scanAt(1);
  Cloud::Ptr source = scanAt(2);
  Eigen::Isometry3f step = (world.poses[1].inverse() * world.poses[2]).cast<float>();
  Cloud aligned;
};

TEST_F(SampledPair, RegistersWithPclsIcp) { check<pcl::IterativeClosestPoint<Point, Point>>(0.15); }
TEST_F(SampledPair, RegistersWithPclsNonLinearIcp) {
  check<pcl::IterativeClosestPointNonLinear<Point, Point>>(0.15);
}
TEST_F(SampledPair, RegistersWithPclsGicp) { check<PclGicp>(0.02); }
TEST_F(SampledPair, RegistersWithPclsNdt) {
  check<pcl::NormalDistributionsTransform<Point, Point>>(0.1);
}

TEST_F(SampledPair, GicpGainsFromTheHandedCovariancesOfAReplacedSampler) {
  const auto rms = makeSampler<Point>("rms", {{"max-points", "300"}});
  const SampledRegistration<PclGicp>::Ptr sampled(new SampledRegistration<PclGicp>);
  sampled->setSampler(rms);
  const double handed = errorOf(sampled);
  EXPECT_EQ(sampled->getSampler()->getSampleIndices().size(), 300U);
  rms->filter(*source);
  EXPECT_LT(handed, 0.5 * errorOf(pcl::Registration<Point, Point>::Ptr(new PclGicp)));
  EXPECT_THAT(test::errorOf([&] { sampled->setSampler(nullptr); }),
              HasSubstr("not a pcl_rms::Sampler"));
}

TEST_F(SampledPair, RegistersWithPclsPointToPlaneIcpAndTurnsTheNormals) {
  const auto with_normals = [](const Cloud::Ptr& cloud) {
    VoxelSampling<Point> voxel;
    voxel.setLeafSize(0.25F);
    sampleOf(voxel, cloud);
    pcl::PointCloud<pcl::PointNormal>::Ptr result(new pcl::PointCloud<pcl::PointNormal>);
    voxel.getVoxelizedPoints(*result);
    const auto normals = voxel.getSampleNormals();
    for (std::size_t i = 0; i < result->size(); ++i) {
      const Eigen::Vector3f n = (*normals)[i].getNormalVector3fMap();
      (*result)[i].getNormalVector3fMap() = n.allFinite() ? n : Eigen::Vector3f::UnitZ();
    }
    return result;
  };
  SampledRegistration<pcl::IterativeClosestPointWithNormals<pcl::PointNormal, pcl::PointNormal>>
      icp;
  const auto scan = with_normals(source);
  pcl::PointCloud<pcl::PointNormal> moved;
  icp.setMaxCorrespondenceDistance(0.5);
  icp.setInputTarget(with_normals(target));
  icp.setInputSource(scan);
  icp.align(moved);
  const Eigen::Isometry3f pose(icp.getFinalTransformation());
  EXPECT_LT((pose.translation() - step.translation()).norm(), 0.03);
  EXPECT_TRUE(moved.back().getNormalVector3fMap().isApprox(pose.linear() *
                                                           scan->back().getNormalVector3fMap()));
}

TEST_F(SampledPair, FindsThePoseFromPoorGuessesOnlyWithItsCoarseStage) {
  SampledRegistration<PclGicp> gicp;
  gicp.setMaxCorrespondenceDistance(0.5);
  gicp.setMaximumIterations(8);
  gicp.setInputTarget(target);
  gicp.setInputSource(source);
  const auto losses = [&] {
    int lost = 0;
    for (const auto& [metres, degrees] :
         {std::pair(1.6F, 0.0F), {-2.0F, 0.0F}, {0.0F, 15.0F}, {1.0F, -20.0F}}) {
      gicp.align(aligned, (step * Eigen::Translation3f(metres, 0, 0) *
                           Eigen::AngleAxisf(pcl::deg2rad(degrees), Eigen::Vector3f::UnitZ()))
                              .matrix());
      lost += static_cast<int>((gicp.getFinalTransformation() - step.matrix()).norm() > 0.05);
    }
    return lost;
  };
  EXPECT_EQ(losses(), 0);
  gicp.setCoarseStage(false);
  EXPECT_GE(losses(), 2);
}

/// A depth camera's 160 x 120 pixels of a bumpy object 15 cm wide, with NaN around it.
Cloud::Ptr depthFrame(float unit, float phase) {
  Cloud::Ptr frame(new Cloud(160, 120));
  Random random(7);
  for (std::uint32_t i = 0; i < frame->size(); ++i) {
    const std::uint32_t row = i / 160;
    const float x = (static_cast<float>(i % 160) + phase) / 800 - 0.1F;
    const float y = (static_cast<float>(row) + phase) / 800 - 0.075F;
    const float z =
        0.5F + 0.012F * std::sin(70 * x) * std::cos(50 * y + 1) + 3 * x * y + random(-2e-4, 2e-4);
    (*frame)[i].getVector3fMap() =
        unit * Eigen::Vector3f(x, y, std::hypot(x, y) < 0.075F ? z : NAN);
  }
  frame->is_dense = false;
  return frame;
}

TEST(SampledObject, RegistersInMetresAndMillimetresWithNoSetting) {
  for (const float unit : {1.0F, 1000.0F}) {
    const Eigen::Isometry3f pose = Eigen::Translation3f(0.004F * unit, -0.002F * unit, 0) *
                                   Eigen::AngleAxisf(0.04F, Eigen::Vector3f::UnitZ());
    const Cloud::Ptr model = depthFrame(unit, 0.5F);
    Indices finite;
    pcl::removeNaNFromPointCloud(*model, *model, finite);
    pcl::transformPointCloud(*model, *model, pose.matrix());
    SampledRegistration<PclGicp> gicp;
    gicp.setInputTarget(model);
    gicp.setInputSource(depthFrame(unit, 0));
    Cloud aligned;
    gicp.align(aligned);
    EXPECT_EQ(gicp.getInputSource()->size(), 1500U);
    EXPECT_EQ(aligned.height, 120U);
    const Eigen::Vector4f middle(0, 0, 0.5F * unit, 1);
    EXPECT_LT(((gicp.getFinalTransformation() - pose.matrix()) * middle).norm(), 5e-4 * unit);
    gicp.getSampler()->setLeafSize(0.02F * unit);
    gicp.setInputSource(depthFrame(unit, 0));
    EXPECT_LT(gicp.getInputSource()->size(), 200U);
  }
}

/// Moves nothing. It takes covariances as fast_gicp or small_gicp does.
template <typename Allocator = std::allocator<Eigen::Matrix4d>>
struct Recorder : pcl::Registration<Point, Point> {
  using List = std::vector<Eigen::Matrix4d, Allocator>;
  void setSourceCovariances(const List& given) { of_source = given; }
  void setTargetCovariances(const List& given) { of_target = given; }
  void computeTransformation(Cloud& /*output*/, const Eigen::Matrix4f& guess) override {
    final_transformation_ = guess;
    converged_ = true;
  }
  List of_source, of_target;
};

TEST_F(SampledPair, NeverOverrulesAClassThatItDoesNotKnow) {
  SampledRegistration<Recorder<>> recorder;
  recorder.setInputTarget(target);
  recorder.setInputSource(source);
  const Eigen::Matrix4f poor = (step * Eigen::Translation3f(1.5F, 0, 0)).matrix();
  recorder.align(aligned, poor);
  EXPECT_EQ(recorder.getFinalTransformation(), poor);
  recorder.setSearchMethodTarget(nullptr, true);  // As DLO does.
  recorder.align(aligned, poor);
  EXPECT_EQ(recorder.getFinalTransformation(), poor);
}

TEST_F(SampledPair, SwapsInTheFiniteVoxelizedPointsWithTheirCovariances) {
  source->push_back(Point(NAN, 0, 0, 0));
  const auto check_with = [&](const auto& allocator) {
    SampledRegistration<Recorder<std::decay_t<decltype(allocator)>>> recorder;
    recorder.setInputTarget(target);
    recorder.setInputSource(source);
    const auto& sampler = *recorder.getSampler();
    ASSERT_EQ(recorder.of_source.size(), 1500U);
    Eigen::Matrix4d wanted = Eigen::Matrix4d::Zero();
    wanted.topLeftCorner<3, 3>() = sampler.getSampleCovariances()->back();
    EXPECT_EQ(recorder.of_source.back(), wanted);

    const Indices voxelized = sampler.getVoxelizedIndices();
    wanted.topLeftCorner<3, 3>() = sampler.getVoxelizedCovariances()->back();
    sampleOf(*recorder.getSampler(), cloudOf(yard()));  // Someone else's run.
    recorder.swapSourceAndTarget();
    ASSERT_EQ(recorder.getInputTarget()->size(), voxelized.size());
    ASSERT_EQ(recorder.of_target.size(), voxelized.size());
    EXPECT_EQ(recorder.getInputTarget()->back().x, (*source)[voxelized.back()].x);
    EXPECT_EQ(recorder.of_target.back(), wanted);
    EXPECT_EQ(recorder.getInputSource()->size(), 1500U);
  };
  check_with(std::allocator<Eigen::Matrix4d>());
  check_with(Eigen::aligned_allocator<Eigen::Matrix4d>());
}

TEST_F(SampledPair, FailsWithAnEmptyOrClearedSourceAndSwapsInNoOldScan) {
  for (const Cloud::Ptr& none : {cloudOf({}), cloudOf({{NAN, 0, 0}}), Cloud::Ptr()}) {
    SampledRegistration<Recorder<>> recorder;
    recorder.setInputTarget(target);
    recorder.setInputSource(source);
    recorder.align(aligned, step.matrix());
    ASSERT_TRUE(recorder.hasConverged());
    none ? recorder.setInputSource(none) : recorder.clearSource();
    recorder.align(aligned);
    EXPECT_FALSE(recorder.hasConverged());
    EXPECT_TRUE(!none || recorder.getFinalTransformation().isIdentity());
    recorder.swapSourceAndTarget();
    EXPECT_EQ(recorder.getInputTarget(), nullptr);
  }
}

TEST_F(SampledPair, HasAFitnessScoreLikeThatBehindAVoxelGrid) {
  SampledRegistration<Recorder<>> sampled;
  sampled.getSampler()->setLeafSize(0.4F);
  Recorder<> plain;
  pcl::VoxelGrid<Point> grid;
  const Cloud::Ptr centroids(new Cloud);
  grid.setLeafSize(0.4F, 0.4F, 0.4F);
  grid.setInputCloud(source);
  grid.filter(*centroids);
  const auto score = [&](pcl::Registration<Point, Point>& registration, const Cloud::Ptr& cloud) {
    registration.setInputTarget(target);
    registration.setInputSource(cloud);
    registration.align(aligned, step.matrix());
    return registration.getFitnessScore(1.0);
  };
  const double wanted = score(plain, centroids);
  EXPECT_NEAR(score(sampled, source) / wanted, 1, 0.25);
  EXPECT_NEAR(sampled.getFitnessScore(1.0) / wanted, 1, 0.2);
  // PCL's getter is not virtual. As the manual says, a base pointer gets the sample's score.
  EXPECT_NE(score(sampled, source), sampled.getFitnessScore(1.0));
  EXPECT_EQ(score(sampled, source),
            score(plain, pcl::make_shared<Cloud>(*sampled.getInputSource())));
  EXPECT_EQ(sampled.getInputSource()->size(), 1500U);
}

TEST_F(SampledPair, AlignsInPlaceThroughABasePointerTwice) {
  const pcl::Registration<Point, Point>::Ptr registration(new SampledRegistration<Recorder<>>);
  Cloud wanted;
  pcl::transformPointCloud(*source, wanted, step.matrix());
  registration->setInputTarget(target);
  registration->setInputSource(source);
  for (int run = 0; run < 2; ++run) {
    registration->align(*source, step.matrix());
    ASSERT_EQ(source->size(), wanted.size());
    EXPECT_LT(
        (source->getMatrixXfMap(3, 8, 0) - wanted.getMatrixXfMap(3, 8, 0)).cwiseAbs().maxCoeff(),
        1e-4);
  }
}

template <typename Registration, typename = void>
constexpr bool kHandsOver = false;
template <typename Registration>
constexpr bool
    kHandsOver<Registration, decltype(handOverCovariances(std::declval<Sampler<Point>&>(),
                                                          std::declval<Registration>()))> = true;
static_assert(kHandsOver<PclGicp&> && kHandsOver<PclGicp*> && kHandsOver<const PclGicp::Ptr&>);
static_assert(!kHandsOver<pcl::Registration<Point, Point>&> &&
              !kHandsOver<pcl::Registration<Point, Point>::Ptr>);

TEST_F(SampledPair, HandsOverThroughPointersAndAsDlioTakesThem) {
  using List = std::vector<Eigen::Matrix4d, Eigen::aligned_allocator<Eigen::Matrix4d>>;
  struct Dlio {
    void setSourceCovariances(const std::shared_ptr<const List>& given) { taken = given; }
    std::shared_ptr<const List> taken;
  };
  BalancedSampling<Point> sampler;
  sampleOf(sampler, source);
  const auto dlio = std::make_unique<Dlio>();
  handOverCovariances(sampler, dlio);
  const auto expect_same = [](const auto& taken, const Covariances& wanted) {
    EXPECT_TRUE(std::equal(taken.begin(), taken.end(), wanted.begin(), wanted.end(),
                           [](const Eigen::Matrix4d& a, const Eigen::Matrix3d& b) {
                             return a.topLeftCorner<3, 3>() == b;
                           }));
  };
  expect_same(*dlio->taken, *sampler.getSampleCovariances());
  Recorder<> recorder;
  recorder.setInputSource(source);
  EXPECT_THAT(test::errorOf([&] { handOverCovariances(sampler, recorder); }),
              HasSubstr("and the sample 1500"));
  handOverTarget(sampler, &recorder);
  const Cloud voxelized(*source, sampler.getVoxelizedIndices());
  ASSERT_EQ(recorder.getInputTarget()->size(), voxelized.size());
  EXPECT_TRUE(recorder.getInputTarget()->getMatrixXfMap(3, 8, 0) ==
              voxelized.getMatrixXfMap(3, 8, 0));
  expect_same(recorder.of_target, *sampler.getVoxelizedCovariances());
  EXPECT_THAT(test::errorOf([&] { handOverCovariances(sampler, PclGicp::Ptr()); }),
              HasSubstr("null"));
}

TEST_F(SampledPair, HandsOverAfterAFilterInPlaceAsTheManualShows) {
  BalancedSampling<Point> filter;
  Recorder<> gicp;
  const auto process = [&](const Cloud::Ptr& scan) {
#include "snippets/hand_over.inc"
  };
  process(target);
  const std::size_t voxels = filter.getVoxelizedIndices().size();
  process(source);
  EXPECT_EQ(gicp.getInputTarget()->size(), voxels);
  ASSERT_EQ(gicp.of_source.size(), source->size());
  const Eigen::Matrix3d last = gicp.of_source.back().topLeftCorner<3, 3>();
  EXPECT_EQ(last, filter.getSampleCovariances()->back());
}

}  // namespace
}  // namespace pcl_rms::test
