#include "pcl_parts/baselines.h"

#include <pcl/filters/covariance_sampling.h>
#include <pcl/filters/normal_space.h>
#include <pcl/point_types.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>

namespace pcl_rms::detail {
namespace {

using Oriented = pcl::PointCloud<pcl::PointNormal>;
using PclCovariance = pcl::CovarianceSampling<pcl::PointNormal, pcl::PointNormal>;

template <typename Sampling>
void setPoints(const Voxels& voxels, const std::vector<Normal>& normals, Sampling& sampling) {
  const Oriented::Ptr cloud(new Oriented);
  cloud->resize(normals.size());
  for (std::size_t i = 0; i < normals.size(); ++i) {
    const Point& p = voxels.points[normals[i].position];
    (*cloud)[i].getVector3fMap() << p.x, p.y, p.z;
    (*cloud)[i].getNormalVector3fMap() = Eigen::Vector3f(normals[i].direction.data());
  }
  sampling.setInputCloud(cloud);
  sampling.setNormals(cloud);
}

/// Picks `count` of the points, and returns their numbers among the normals.
pcl::IndicesPtr choose(const std::vector<Normal>& normals, std::size_t count,
                       pcl::FilterIndices<pcl::PointNormal>& sampling, Positions& picks) {
  pcl::IndicesPtr chosen(new std::vector<int>(count));
  std::iota(chosen->begin(), chosen->end(), 0);
  if (count > 0 && count < normals.size()) {  // PCL's normal-space sampling refuses to keep all.
    sampling.filter(*chosen);
  }
  for (const int i : *chosen) {
    picks.push_back(normals[i].position);
  }
  return chosen;
}

/// PCL reads past its table for a normal that is so long that it has no bin.
bool hasBin(const Normal& normal, const NormalBins& bins) {
  double bin = 0;
  for (std::size_t axis = 0; axis < 3; ++axis) {
    const auto count = static_cast<float>(bins.counts[axis]);
    const float along = std::round(0.5F * (count - 1) * (normal.direction[axis] + 1));
    bin = along < 0 ? HUGE_VAL : bin * count + along;
  }
  return bin < bins.counts[0] * bins.counts[1] * bins.counts[2];
}

}  // namespace

Positions pickByNormalBins(const Voxels& voxels, std::vector<Normal> normals, std::size_t count,
                           const NormalBins& bins) {
  for (Normal& normal : normals) {
    if (!hasBin(normal, bins)) {
      Eigen::Vector3f::Map(normal.direction.data()).normalize();
    }
  }
  pcl::NormalSpaceSampling<pcl::PointNormal, pcl::PointNormal> sampling;
  setPoints(voxels, normals, sampling);
  sampling.setBins(bins.counts[0], bins.counts[1], bins.counts[2]);
  sampling.setSeed(bins.seed);
  sampling.setSample(count);
  Positions picks;
  choose(normals, count, sampling, picks);
  return picks;
}

Positions pickByCovariance(const Voxels& voxels, const std::vector<Normal>& normals,
                           std::size_t count, double& condition) {
  PclCovariance sampling;
  setPoints(voxels, normals, sampling);
  sampling.setNumberOfSamples(count);
  Positions picks;
  sampling.setIndices(choose(normals, count, sampling, picks));
  // Rounding leaves the least eigenvalue of a singular matrix on either side of zero.
  condition = count >= 6 ? sampling.computeConditionNumber() : 0;
  condition = condition >= 1 ? condition : std::numeric_limits<double>::infinity();
  return picks;
}

void writeCovarianceMatrix(const Voxels& voxels, const std::vector<Normal>& normals,
                           double* matrix) {
  PclCovariance sampling;
  setPoints(voxels, normals, sampling);
  sampling.setNumberOfSamples(0);
  Eigen::Matrix<double, 6, 6> covariance;
  sampling.computeCovarianceMatrix(covariance);
  std::copy_n(covariance.data(), covariance.size(), matrix);
}

double conditionNumberOf(const double* matrix) {
  return PclCovariance::computeConditionNumber(Eigen::Matrix<double, 6, 6>(matrix));
}

}  // namespace pcl_rms::detail
