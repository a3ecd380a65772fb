#include <pcl/filters/covariance_sampling.h>
#include <pcl/point_types.h>
#include <pcl_rms/detail/baselines.h>

#include <cmath>
#include <limits>

#include "pcl_parts/normals.h"

namespace pcl_rms::detail {

double sampleCovariance(const Job& job, const NormalSettings& settings, double ratio) {
  constexpr double kUnconstrained = std::numeric_limits<double>::infinity();
  const Voxels& voxels = voxelize(job);
  const std::vector<Normal> normals = findNormals(job, voxels, settings);
  if (normals.empty()) {
    return kUnconstrained;
  }
  pcl::PointCloud<pcl::PointNormal>::Ptr cloud(new pcl::PointCloud<pcl::PointNormal>);
  cloud->resize(normals.size());
  for (std::size_t i = 0; i < normals.size(); ++i) {
    const Point& p = voxels.points[normals[i].position];
    (*cloud)[i].getVector3fMap() << p.x, p.y, p.z;
    (*cloud)[i].getNormalVector3fMap() = Eigen::Vector3f(normals[i].direction.data());
  }
  const long share = std::max(1L, std::lround(ratio * static_cast<double>(normals.size())));

  pcl::CovarianceSampling<pcl::PointNormal, pcl::PointNormal> sampling;
  sampling.setInputCloud(cloud);
  sampling.setNormals(cloud);
  sampling.setNumberOfSamples(limitedCount(share, normals.size(), job.settings));
  const pcl::IndicesPtr chosen(new std::vector<int>);
  sampling.filter(*chosen);
  Positions picks;
  for (const int i : *chosen) {
    picks.push_back(normals[i].position);
  }
  keepAsSample(job, picks);

  sampling.setIndices(chosen);
  const double condition = sampling.computeConditionNumber();
  // Rounding leaves the least eigenvalue of a singular matrix on either side of zero.
  if (chosen->size() >= 6 && condition >= 1) {
    return condition;
  }
  return kUnconstrained;
}

}  // namespace pcl_rms::detail
