// The samplers for which PCL's class makes the choice, among points that all have a unit normal.

#include <pcl/filters/covariance_sampling.h>
#include <pcl/filters/normal_space.h>
#include <pcl/point_types.h>
#include <pcl_rms/detail/baselines.h>

#include <cmath>
#include <limits>
#include <numeric>
#include <stdexcept>

#include "pcl_parts/normals.h"

namespace pcl_rms::detail {
namespace {

using Oriented = pcl::PointCloud<pcl::PointNormal>;
using PclCovariance = pcl::CovarianceSampling<pcl::PointNormal, pcl::PointNormal>;

template <typename Sampling>
void setPoints(const Job& job, const std::vector<Normal>& normals, Sampling& sampling) {
  const Oriented::Ptr cloud(new Oriented);
  cloud->resize(normals.size());
  for (std::size_t i = 0; i < normals.size(); ++i) {
    const Point& p = job.workspace.parts().voxels.points[normals[i].position];
    (*cloud)[i].getVector3fMap() << p.x, p.y, p.z;
    (*cloud)[i].getNormalVector3fMap() = Eigen::Vector3f(normals[i].direction.data());
  }
  sampling.setInputCloud(cloud);
  sampling.setNormals(cloud);
}

/// Makes `count` of the points the sample, and returns their numbers among the normals.
pcl::IndicesPtr choose(const Job& job, const std::vector<Normal>& normals, std::size_t count,
                       pcl::FilterIndices<pcl::PointNormal>& sampling) {
  pcl::IndicesPtr chosen(new std::vector<int>(count));
  std::iota(chosen->begin(), chosen->end(), 0);
  if (count > 0 && count < normals.size()) {  // PCL's normal-space sampling refuses to keep all.
    sampling.filter(*chosen);
  }
  Positions picks;
  for (const int i : *chosen) {
    picks.push_back(normals[i].position);
  }
  keepAsSample(job, picks);
  return chosen;
}

}  // namespace

void sampleNormalBins(const Job& job, const NormalSettings& settings, const NormalBins& bins) {
  const std::vector<Normal> normals = findNormals(job, settings);
  const std::size_t count = countFor(job, settings, normals.size(), normals.size());
  pcl::NormalSpaceSampling<pcl::PointNormal, pcl::PointNormal> sampling;
  setPoints(job, normals, sampling);
  sampling.setBins(bins.counts[0], bins.counts[1], bins.counts[2]);
  sampling.setSeed(bins.seed);
  sampling.setSample(count);
  choose(job, normals, count, sampling);
}

double sampleCovariance(const Job& job, const NormalSettings& settings, double ratio) {
  const std::vector<Normal> normals = findNormals(job, settings);
  const long share = std::max(1L, std::lround(ratio * static_cast<double>(normals.size())));
  const std::size_t count = countFor(job, settings, share, normals.size());
  PclCovariance sampling;
  setPoints(job, normals, sampling);
  sampling.setNumberOfSamples(count);
  sampling.setIndices(choose(job, normals, count, sampling));
  // Rounding leaves the least eigenvalue of a singular matrix on either side of zero.
  const double condition = count >= 6 ? sampling.computeConditionNumber() : 0;
  return condition >= 1 ? condition : std::numeric_limits<double>::infinity();
}

void findCovarianceMatrix(const Job& job, NormalSettings settings, double* matrix) {
  settings.is_as_in_pcl = true;
  const std::vector<Normal> normals = findNormals(job, settings);
  if (normals.empty()) {
    throw std::runtime_error("no point has a normal");
  }
  PclCovariance sampling;
  setPoints(job, normals, sampling);
  sampling.setNumberOfSamples(0);
  Eigen::Matrix<double, 6, 6> covariance;
  sampling.computeCovarianceMatrix(covariance);
  std::copy_n(covariance.data(), covariance.size(), matrix);
}

double conditionNumberOf(const double* matrix) {
  return PclCovariance::computeConditionNumber(Eigen::Matrix<double, 6, 6>(matrix));
}

}  // namespace pcl_rms::detail
