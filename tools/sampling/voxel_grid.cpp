#include <pcl/filters/voxel_grid.h>
#include <pcl/point_types.h>
#include <pcl_rms/detail/sampler_access.h>
#include <pcl_rms/sampler_factory.h>

#include <cmath>
#include <numeric>

#include "cli/stopwatch.h"
#include "cli/text.h"
#include "sampling/method.h"

namespace pcl_rms::tools {
namespace {

using XyzCloud = pcl::PointCloud<pcl::PointXYZ>;

/// To within 1 %. VoxelSampling counts VoxelGrid's cells, only faster.
float growthFor(const XyzCloud::Ptr& cloud, const Eigen::Vector3f& leaf, std::size_t most) {
  VoxelSampling<pcl::PointXYZ> counter;
  counter.setInputCloud(cloud);
  std::vector<int> cells;
  const auto fits = [&](float growth) {
    counter.setLeafSize(growth * leaf);
    counter.filter(cells);
    return cells.size() <= most;
  };
  float too_small = 1;
  float enough = fits(1) ? 1 : std::min(1024.0F, 1e9F / leaf.maxCoeff());
  while (enough > 1.01F * too_small) {
    const float middle = std::sqrt(too_small * enough);
    (fits(middle) ? enough : too_small) = middle;
  }
  return enough;
}

}  // namespace

Filtered filterByVoxelGrid(const MethodSpec& method, const Scan& scan,
                           const std::vector<int>* subset) {
  const double min_range = method.number("min-range", 0);
  const double max_range = method.number("max-range", HUGE_VAL);
  const Positions positions(scan);
  const XyzCloud::Ptr cloud(new XyzCloud);
  Eigen::AlignedBox3f box;
  const auto settings = asSampler(makeSampler<pcl::PCLPointCloud2>("random", method.parameters));
  std::vector<int> indices(scan.size());
  std::iota(indices.begin(), indices.end(), 0);
  indices = subset != nullptr ? *subset : indices;
  detail::SamplerAccess::keepWithinLimits(*settings, scan.cloud, indices);
  for (const int i : indices) {
    const Eigen::Vector3f p = positions[i].cast<float>();
    if (p.allFinite() && p.norm() >= min_range && p.norm() <= max_range) {
      cloud->push_back({p.x(), p.y(), p.z()});
      box.extend(p);
    }
  }
  if (cloud->empty()) {
    return {};
  }
  Eigen::Vector3f leaf = method.withLeafFor(scan).leafSides();
  if (method.name == kVoxelGridEqual) {
    leaf *= growthFor(cloud, leaf, static_cast<std::size_t>(method.number("points", kUsualCount)));
  }
  if ((box.sizes().cwiseQuotient(leaf).array().cast<double>() + 1).prod() > 0x1p31) {
    throw std::runtime_error("pcl::VoxelGrid cannot number the scan's cells at a leaf of " +
                             significant(leaf.maxCoeff(), 3) +
                             "; raise --leaf or lower --max-range");
  }

  pcl::VoxelGrid<pcl::PointXYZ> grid;
  XyzCloud centroids;
  grid.setLeafSize(leaf.x(), leaf.y(), leaf.z());
  grid.setMinimumPointsNumberPerVoxel(settings->getMinimumPointsNumberPerVoxel());
  grid.setInputCloud(cloud);
  Stopwatch watch;
  grid.filter(centroids);
  Filtered result{{}, watch.lap()};
  for (const pcl::PointXYZ& centroid : centroids) {
    result.points.emplace_back(centroid.getVector3fMap().cast<double>());
  }
  return result;
}

}  // namespace pcl_rms::tools
