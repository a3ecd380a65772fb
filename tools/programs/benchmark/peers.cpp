#include <benchmark/benchmark.h>
#include <pcl/features/normal_3d.h>
#include <pcl/filters/approximate_voxel_grid.h>
#include <pcl/filters/covariance_sampling.h>
#include <pcl/filters/normal_space.h>
#include <pcl/filters/uniform_sampling.h>
#include <pcl/filters/voxel_grid.h>

// PCL does not precompile it for this point.
#include <pcl/filters/impl/covariance_sampling.hpp>

#include "programs/benchmark/contenders.h"

namespace pcl_rms::tools {
namespace {

using Point = pcl::PointXYZI;
constexpr float kLeaf = 0.4F;

template <typename Filter>
std::shared_ptr<Filter> withLeaf() {
  auto filter = std::make_shared<Filter>();
  filter->setLeafSize(kLeaf, kLeaf, kLeaf);
  return filter;
}

/// VoxelGrid, then normals, then a sampler that `configure` tells how many points to keep.
template <typename Sampler, typename Configure>
Contender behindNormals(const std::string& name, Configure configure) {
  return {name, [configure](const Clouds& clouds) -> Step {
            return [&clouds, configure](std::size_t frame) {
              const auto voxels = Cloud::Ptr(new Cloud());
              const auto grid = withLeaf<pcl::VoxelGrid<Point>>();
              grid->setInputCloud(clouds[frame]);
              grid->filter(*voxels);
              const auto normals =
                  pcl::PointCloud<pcl::Normal>::Ptr(new pcl::PointCloud<pcl::Normal>);
              pcl::NormalEstimation<Point, pcl::Normal> estimation;
              estimation.setKSearch(10);
              estimation.setInputCloud(voxels);
              estimation.compute(*normals);
              Sampler sampling;
              sampling.setInputCloud(voxels);
              sampling.setNormals(normals);
              configure(sampling, voxels->size() / 10);
              Cloud output;
              sampling.filter(output);
            };
          }};
}

Step bareRead(const Clouds& clouds) {
  return [&clouds](std::size_t frame) {
    std::array<Eigen::Array4f, 4> sums{};
    sums.fill(Eigen::Array4f::Zero());
    const Cloud& cloud = *clouds[frame];
    for (std::size_t i = 0; i + sums.size() <= cloud.size(); i += sums.size()) {
      for (std::size_t k = 0; k < sums.size(); ++k) {
        sums[k] += cloud[i + k].getArray4fMap();
      }
    }
    benchmark::DoNotOptimize((sums[0] + sums[1] + sums[2] + sums[3]).sum());
  };
}

}  // namespace

Contender voxelGrid() {
  return {"VoxelGrid",
          [](const Clouds& c) { return stepOf(withLeaf<pcl::VoxelGrid<Point>>(), c); }};
}

std::vector<Contender> peers() {
  return {{"bare_read", bareRead},
          {"ApproximateVoxelGrid",
           [](const Clouds& c) { return stepOf(withLeaf<pcl::ApproximateVoxelGrid<Point>>(), c); }},
          {"UniformSampling",
           [](const Clouds& c) {
             const auto filter = std::make_shared<pcl::UniformSampling<Point>>();
             filter->setRadiusSearch(kLeaf);
             return stepOf(filter, c);
           }},
          behindNormals<pcl::NormalSpaceSampling<Point, pcl::Normal>>(
              "NormalSpaceSampling",
              [](auto& sampling, std::size_t count) {
                sampling.setBins(8, 8, 8);
                sampling.setSample(count);
              }),
          behindNormals<pcl::CovarianceSampling<Point, pcl::Normal>>(
              "CovarianceSampling",
              [](auto& sampling, std::size_t count) { sampling.setNumberOfSamples(count); })};
}

}  // namespace pcl_rms::tools
