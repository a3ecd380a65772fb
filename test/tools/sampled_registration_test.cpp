#include <pcl/registration/gicp.h>
#include <pcl/registration/icp.h>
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

  /// Metres from the true step.
  double errorOf(const pcl::Registration<Point, Point>::Ptr& registration) {
    registration->setInputTarget(target);
    registration->setInputSource(source);
    registration->align(aligned);
    const tools::Pose step = world.poses[1].inverse() * world.poses[2];
    return (registration->getFinalTransformation().col(3).head<3>().cast<double>() -
            step.translation())
        .norm();
  }

  /// Checks the sampled registration against the plain one, both at their default settings.
  template <typename Base>
  void check() {
    const pcl::Registration<Point, Point>::Ptr sampled(new SampledRegistration<Base>);
    const double plain = errorOf(pcl::Registration<Point, Point>::Ptr(new Base));
    const double error = errorOf(sampled);
    std::printf("%s: %.1f mm, and sampled %.1f mm\n", sampled->getClassName().c_str(), 1000 * plain,
                1000 * error);
    EXPECT_LT(error, 1.25 * plain + 0.001);
    EXPECT_LT(error, 0.13) << "the step is 0.17 m";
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
  Cloud aligned;
};

TEST_F(SampledPair, RegistersWithPclsIcp) { check<pcl::IterativeClosestPoint<Point, Point>>(); }
TEST_F(SampledPair, RegistersWithPclsGicp) { check<PclGicp>(); }
TEST_F(SampledPair, RegistersWithPclsNdt) {
  check<pcl::NormalDistributionsTransform<Point, Point>>();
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

/// Takes covariances as fast_gicp or small_gicp does.
template <typename Allocator>
struct TakesWideCovariances : pcl::IterativeClosestPoint<Point, Point> {
  void setSourceCovariances(const std::vector<Eigen::Matrix4d, Allocator>& given) { taken = given; }
  std::vector<Eigen::Matrix4d, Allocator> taken;
};

TEST_F(SampledPair, PadsCovariancesForOtherLibrariesAndSwapsInTheWholeSource) {
  const auto check_with = [&](auto allocator) {
    SampledRegistration<TakesWideCovariances<decltype(allocator)>> registration;
    registration.setInputTarget(target);
    registration.setInputSource(source);
    ASSERT_EQ(registration.taken.size(), 1500U);
    Eigen::Matrix4d wanted = Eigen::Matrix4d::Zero();
    wanted.topLeftCorner<3, 3>() = registration.getSampler()->getSampleCovariances()->back();
    EXPECT_EQ(registration.taken.back(), wanted);
    registration.swapSourceAndTarget();
    EXPECT_EQ(registration.getInputTarget()->size(), source->size());
  };
  check_with(std::allocator<Eigen::Matrix4d>());
  check_with(Eigen::aligned_allocator<Eigen::Matrix4d>());
}

TEST_F(SampledPair, HandsOverAfterAFilterInPlaceAsTheManualShows) {
  using PointType = Point;
  struct Receiver {
    void setSourceCovariances(const std::vector<Eigen::Matrix4d>& given) { covariances = given; }
    std::vector<Eigen::Matrix4d> covariances;
  };
  struct Node {
#include "snippets/dlo.inc"
    Receiver gicp_s2s;
    void setInputSources() {
#include "snippets/dlo_covariances.inc"
    }
  } node;
  node.vf_scan.setInputCloud(source);
  node.vf_scan.filter(*source);
  node.setInputSources();
  ASSERT_EQ(node.gicp_s2s.covariances.size(), source->size());
  const Eigen::Matrix3d last = node.gicp_s2s.covariances.back().topLeftCorner<3, 3>();
  EXPECT_EQ(last, node.vf_scan.getSampleCovariances()->back());
}

TEST_F(SampledPair, WorksAsTheManualShowsAlsoInPlace) {
  using PointT = Point;
  const Cloud::Ptr scan = source;
  const Cloud::Ptr map = target;
  const std::size_t points = scan->size();
  Cloud& moved = *scan;
#include "snippets/registration.inc"
  EXPECT_TRUE(gicp.hasConverged());
  EXPECT_EQ(scan->size(), points);
}

}  // namespace
}  // namespace pcl_rms::test
