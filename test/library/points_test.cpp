#include <pcl_rms/points.h>

#include "support/every_sampler.h"

namespace pcl_rms::test {
namespace {

Eigen::Matrix3Xf matrixOf(const Shape& shape) {
  return Eigen::Matrix3Xf::Map(shape[0].data(), 3, static_cast<Eigen::Index>(shape.size()));
}

template <typename Vector>
std::vector<Vector> vectorsOf(const Shape& shape) {
  std::vector<Vector> points(shape.size(), Vector::Constant(NAN));  // A fourth value is ignored.
  for (std::size_t i = 0; i < shape.size(); ++i) {
    std::copy_n(shape[i].begin(), 3, points[i].data());
  }
  return points;
}

TYPED_TEST(EverySampler, SamplesPointsThatAreNoCloudAsItDoesACloud) {
  const auto sampler = this->make();
  const Indices wanted = sampleOf(*sampler, cloudOf(yard()));
  const auto covariances = sampler->getSampleCovariances();
  sampler->setInputCloud(cloudOf({}));
  EXPECT_EQ(sampleIndices(*sampler, vectorsOf<Eigen::Vector3d>(yard())), wanted);
  EXPECT_TRUE(*sampler->getSampleCovariances() == *covariances);
}

TEST(Points, AreReadFromEveryLayoutAndOfEveryCount) {
  pcl::RMSFilter<Point> rms;
  rms.setRangeLimits(2, 15);
  for (const int count : {1, 15, 512, 513, 1024, 6000}) {  // About the ends of the chunks.
    const Shape shape = Shape{{NAN, 0, 0}, {1e30F, 0, 0}, {0, 0, INFINITY}} + yard(1, count + 1);
    const Indices wanted = sampleOf(rms, cloudOf(shape));
    const Eigen::Matrix3Xf columns = matrixOf(shape);
    Eigen::MatrixXd wide = Eigen::MatrixXd::Zero(7, columns.cols());
    wide.middleRows<3>(2) = columns.cast<double>();
    EXPECT_THAT(
        (std::vector{sampleIndices(rms, shape[0].data(), shape.size(), sizeof(Xyz)),
                     sampleIndices(rms, vectorsOf<Eigen::Vector3f>(shape)),
                     sampleIndices(rms, vectorsOf<Eigen::Vector4f>(shape)),
                     sampleIndices(rms, vectorsOf<Eigen::Vector4d>(shape)),
                     sampleIndices(rms, columns), sampleIndices(rms, columns.transpose()),
                     sampleIndices(rms, Eigen::MatrixX3f(columns.transpose())),
                     sampleIndices(rms, Eigen::MatrixXd(columns.transpose().cast<double>())),
                     sampleIndices(rms, wide.middleRows<3>(2))}),
        testing::Each(wanted))
        << count;
  }
}

TEST(Points, TakeIndicesAndNegativeAndKeepTheirPrecisionFarFromZero) {
  VoxelSampling<Point> voxel(true);
  voxel.setIndices(pcl::IndicesPtr(new Indices(firstIndices(3000))));
  voxel.setNegative(true);
  const Indices wanted = sampleOf(voxel, cloudOf(yard()));
  const Eigen::Matrix3Xd far =
      matrixOf(yard()).cast<double>().colwise() + Eigen::Vector3d(636'000, 5'527'000, 0);
  EXPECT_EQ(sampleIndices(voxel, far), wanted);
  voxel.setIndices(pcl::IndicesPtr());
  const Indices all = sampleOf(voxel, cloudOf(yard()));
  EXPECT_EQ(sampleIndices(voxel, far), all);
  EXPECT_EQ(sampleIndices(voxel, Eigen::MatrixX3d(far.transpose())), all);
  EXPECT_EQ(*voxel.getRemovedIndices(), voxel.getSampleIndices());
}

TEST(Points, ThatCannotBeReadGiveAnErrorAndNoIndices) {
  pcl::RMSFilter<Point> rms;
  const Shape shape = yard();
  const auto cause = [&](const Indices& indices) {
    return indices.empty() ? rms.getError() : "sampled";
  };
  testing::internal::CaptureStderr();
  EXPECT_THAT(cause(sampleIndices(rms, shape[0].data(), 10, 3)), HasSubstr("stride of 3 bytes"));
  EXPECT_THAT(cause(sampleIndices(rms, static_cast<const float*>(nullptr), 10, 12)),
              HasSubstr("null"));
  EXPECT_THAT(cause(sampleIndices(rms, Eigen::MatrixXd::Ones(3, 4).eval())), HasSubstr("3 x 4"));
  EXPECT_THAT(cause(sampleIndices(rms, Eigen::MatrixXd::Ones(9, 7).eval())), HasSubstr("9 x 7"));
  testing::internal::GetCapturedStderr();
  EXPECT_EQ(cause(sampleIndices(rms, std::vector<Eigen::Vector3d>())), "");
}

}  // namespace
}  // namespace pcl_rms::test
