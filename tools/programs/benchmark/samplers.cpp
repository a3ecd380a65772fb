#include <pcl/conversions.h>
#include <pcl/filters/approximate_voxel_grid.h>
#include <pcl/filters/voxel_grid.h>
#include <pcl_rms/sampler_factory.h>

#include "kernels/kernels.h"
#include "programs/benchmark/cases.h"

namespace pcl_rms::tools {
namespace {

using Point = pcl::PointXYZI;

/// RMS on each cloud as `convert` rewrites it.
template <typename PointT, typename Convert>
Contender rmsOn(const std::string& name, Convert convert) {
  return {name, [convert](const Clouds& clouds) {
            using Target = typename Sampler<PointT>::Cloud;
            std::vector<typename Target::Ptr> converted;
            for (const Cloud::Ptr& cloud : clouds) {
              convert(*cloud, *converted.emplace_back(new Target));
            }
            return stepOf(std::make_shared<pcl::RMSFilter<PointT>>(), converted);
          }};
}

template <typename Filter>
Contender gridOfPcl(const std::string& name) {
  return {name, [](const Clouds& clouds) {
            const auto filter = std::make_shared<Filter>();
            filter->setLeafSize(0.4F, 0.4F, 0.4F);
            return stepOf(filter, clouds);
          }};
}

/// Sampling, then the covariances.
Contender withCovariances(const std::string& name) {
  return {name + "_covariances", [name](const Clouds& clouds) -> Step {
            const auto made = asSampler(makeSampler<Point>(name));
            return [made, step = stepOf(made, clouds)](std::size_t frame) {
              step(frame);
              made->getSampleCovariances();
            };
          }};
}

}  // namespace

Contender voxelGrid() { return gridOfPcl<pcl::VoxelGrid<Point>>("VoxelGrid"); }

Contender sampler(const std::string& label, const std::string& name, const Parameters& parameters) {
  return {label, [=](const Clouds& c) { return stepOf(makeSampler<Point>(name, parameters), c); }};
}

std::vector<Contender> samplers() {
  std::vector<Contender> all{
      gridOfPcl<pcl::ApproximateVoxelGrid<Point>>("ApproximateVoxelGrid"),
      rmsOn<pcl::PointXYZ>("rms_PointXYZ",
                           [](const Cloud& c, auto& to) { pcl::copyPointCloud(c, to); }),
      rmsOn<pcl::PCLPointCloud2>("rms_PCLPointCloud2",
                                 [](const Cloud& c, auto& to) { pcl::toPCLPointCloud2(c, to); })};
  for (const SamplerInfo& info : listSamplers<Point>()) {
    all.push_back(sampler(info.name, info.name));
  }
  all.push_back(sampler("rms_engine_pcl", "rms", {{"engine", "pcl"}}));
  all.push_back(sampler("rms_2_threads", "rms", {{"threads", "2"}}));
  all.push_back(sampler("balanced_automatic_leaf", "balanced", {{"leaf", "auto"}}));
  all.push_back(sampler("voxel_field_limits", "voxel",
                        {{"filter-field-name", "z"}, {"filter-limit-max", "1"}}));
  all.push_back(sampler("voxel_3_points", "voxel", {{"min-points-per-voxel", "3"}}));
  all.push_back(sampler("balanced_flat_leaf", "balanced", {{"leaf", "0.1,0.1,100"}}));
  all.push_back(withCovariances("rms"));
  all.push_back(withCovariances("balanced"));
  return all;
}

std::vector<Contender> narrowVectors() {
  std::vector<Contender> all;
  const detail::Kernels* widest = &detail::activeKernels();
  for (const detail::Kernels* kernels : detail::availableKernels()) {
    for (const Contender& wide :
         {sampler("rms", "rms"), sampler("balanced", "balanced"), withCovariances("balanced")}) {
      const auto start = [=](const Clouds& clouds) -> Step {
        return [=, step = wide.start(clouds)](std::size_t frame) {
          detail::useKernels(*kernels);
          step(frame);
          detail::useKernels(*widest);
        };
      };
      if (kernels != widest) {
        all.push_back({wide.name + "_" + kernels->name, start});
      }
    }
  }
  return all;
}

}  // namespace pcl_rms::tools
