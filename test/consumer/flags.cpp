// A user's C++14 program under flags that would undo a check for NaN in a header. It prints the
// instruction set, and succeeds if the headers still tell the truth.

#include <pcl/registration/icp.h>
#include <pcl_rms/accelerated.h>
#include <pcl_rms/instruction_set.h>
#include <pcl_rms/message.h>
#include <pcl_rms/points.h>
#include <pcl_rms/sampled_registration.h>
#include <pcl_rms/sampler_factory.h>

#include <cstdio>
#include <cstring>

// Of a point with normals, which no test of the library's own registers.
template class pcl_rms::SampledRegistration<
    pcl::IterativeClosestPoint<pcl::PointNormal, pcl::PointNormal>>;
template class pcl_rms::Accelerated<pcl::IterativeClosestPoint<pcl::PointNormal, pcl::PointNormal>>;

int main() {
  const pcl::PointCloud<pcl::PointXYZ>::Ptr cloud(new pcl::PointCloud<pcl::PointXYZ>(3000, 1));
  for (pcl::PointXYZ& point : *cloud) {
    point.getVector3fMap() = 9 * Eigen::Vector3f::Random();
  }
  std::memset(&(*cloud)[7].x, 0xFF, sizeof(float));  // NaN
  pcl::PCLPointCloud2 blob;
  pcl::toPCLPointCloud2(*cloud, blob);

  pcl::RMSFilter<pcl::PointXYZ> rms;
  pcl::PointCloud<pcl::PointXYZ> sample;
  pcl::PointCloud<pcl::PointXYZ> rest;
  rms.setInputCloud(cloud);
  rms.filter(sample);
  pcl_rms::sampleMessage(rms, blob, blob);
  pcl_rms::addNormals(rms, blob);
  const bool same =
      blob.width == sample.size() &&
      pcl_rms::sampleIndices(rms, cloud->getMatrixXfMap(3, 4, 0)).size() == sample.size();
  rms.setNegative(true);
  rms.filter(rest);
  std::puts(pcl_rms::instructionSet());
  return same && !sample.empty() && sample.is_dense && !rest.is_dense ? 0 : 1;
}
